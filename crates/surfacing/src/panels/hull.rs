use crate::hull::COLOURS;
use crate::panels::trim::Outlines;
use crate::panels::{Guide, Hull, Layout, Method};
use loftsman_lines::{Diagnostic, DiagnosticKind};
use loftsman_nurbs::{Face, Surface, TrimLoop};

/// A finished surface on its way to becoming a face.
pub(in crate::panels) struct Part {
    pub name: &'static str,
    pub method: Method,
    pub surface: Surface,
    pub trims: Vec<TrimLoop>,
}

impl Hull {
    /// Names, colours and turns the parts. Parts of one name are numbered and shaded differently.
    pub(in crate::panels) fn of_panels(
        parts: Vec<Part>,
        guide: &Guide,
        layout: &Layout,
        outlines: &Outlines,
        warnings: Vec<Diagnostic>,
    ) -> Self {
        let mut names: Vec<&str> = Vec::new();
        let mut faces = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            if !names.contains(&part.name) {
                names.push(part.name);
            }
            let namesakes = |parts: &[Part]| parts.iter().filter(|other| other.name == part.name).count();
            let number = namesakes(&parts[..=index]);
            let name = if namesakes(&parts) > 1 { format!("{} {number}", part.name) } else { part.name.into() };
            let mut face = Face::new(name, part.surface.clone());
            face.trims = part.trims.clone();
            let hue = names.iter().position(|&name| name == part.name).unwrap_or(0) % COLOURS.len();
            let paleness = 0.16 * ((number - 1) % 4) as f64;
            face.colour = Some(COLOURS[hue].map(|channel| channel + (f64::from(255 - channel) * paleness) as u8));
            faces.push(face);
        }
        let diagnostics = [guide.lines.diagnostics.clone(), warnings].concat();
        Self {
            faces,
            methods: parts.iter().map(|part| part.method).collect(),
            knuckles: outlines.knuckle_lines(&guide.skins),
            boundaries: layout.boundaries.clone(),
            tolerance: guide.lines.tolerance,
            notes: diagnostics.iter().map(Diagnostic::to_string).collect(),
            is_folded: diagnostics.iter().any(|warning| warning.kind == DiagnosticKind::Fold),
            diagnostics,
        }
    }
}
