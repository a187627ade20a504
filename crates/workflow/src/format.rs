use crate::Error;
use std::path::Path;

/// A file format for a hull's surfaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// IGES 5.3.
    Iges,
    /// STEP AP214.
    Step,
    /// STL triangles.
    Stl,
    /// Wavefront OBJ.
    Obj,
    /// glTF 2.0 as one text file.
    Gltf,
    /// Binary glTF 2.0.
    Glb,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = &[Self::Iges, Self::Step, Self::Stl, Self::Obj, Self::Gltf, Self::Glb];

    /// Its usual name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Iges => "IGES",
            Self::Step => "STEP",
            Self::Stl => "STL",
            Self::Obj => "OBJ",
            Self::Gltf => "glTF",
            Self::Glb => "binary glTF",
        }
    }

    /// Its file extensions, the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Iges => &["igs", "iges"],
            Self::Step => &["step", "stp"],
            Self::Stl => &["stl"],
            Self::Obj => &["obj"],
            Self::Gltf => &["gltf"],
            Self::Glb => &["glb"],
        }
    }

    /// Whether it holds triangles, and not the surfaces themselves.
    pub fn is_mesh(self) -> bool {
        !matches!(self, Self::Iges | Self::Step)
    }

    /// The format that the extension of `path` stands for, in any letter case.
    pub fn from_path(path: &Path) -> Result<Self, Error> {
        let extension = extension(path);
        Self::ALL.iter().copied().find(|format| format.extensions().contains(&extension.as_str())).ok_or_else(|| {
            let known: Vec<&str> = Self::ALL.iter().flat_map(|format| format.extensions()).copied().collect();
            unknown_extension(path, &known)
        })
    }
}

/// The extension in lower case; empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Refuses `paths` that end in none of the `known` extensions.
pub fn check_extensions(paths: &[impl AsRef<Path>], known: &[&str]) -> Result<(), Error> {
    match paths.iter().map(AsRef::as_ref).find(|path| !known.contains(&extension(path).as_str())) {
        Some(path) => Err(unknown_extension(path, known)),
        None => Ok(()),
    }
}

fn unknown_extension(path: &Path, known: &[&str]) -> Error {
    Error::refused(path.display(), format!("the name tells no format to write; end it in .{}", known.join(", .")))
}
