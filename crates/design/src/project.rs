pub(crate) struct Project;

impl Project {
    pub fn recognises(text: &str) -> bool {
        text.lines().take(20).any(|line| line.starts_with("loftsman_project"))
    }
}
