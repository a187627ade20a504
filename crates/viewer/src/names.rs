//! The choices that the command line and the window share.

use crate::Error;

macro_rules! named {
    ($(#[$doc:meta])* $kind:ident, $what:literal: $($(#[$more:meta])* $variant:ident = $name:literal, $title:literal;)+) => {
        $(#[$doc])*
        #[non_exhaustive]
        pub enum $kind {
            $($(#[$more])* $variant,)+
        }

        impl $kind {
            /// Every choice.
            pub const ALL: &[Self] = &[$(Self::$variant),+];
            /// The words that name the choices, in the order of [`Self::ALL`].
            pub const NAMES: &[&str] = &[$($name),+];

            /// The word that names this choice.
            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }

            pub(crate) fn title(self) -> &'static str {
                [$($title),+][self as usize]
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(self.name())
            }
        }

        impl std::str::FromStr for $kind {
            type Err = Error;

            fn from_str(word: &str) -> Result<Self, Error> {
                let found = Self::ALL.iter().copied().find(|choice| choice.name().eq_ignore_ascii_case(word));
                found.ok_or_else(|| Error::Setting(format!("{word:?} is no {}; choose from {}", $what, Self::NAMES.join(", "))))
            }
        }
    };
}

named! {
    /// How the faces are shaded.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    Mode, "shading mode":
    /// The mirror images of parallel light tubes that stand in a ring around the hull.
    #[default]
    Reflection = "reflection", "Reflection lines";
    /// Black and white bands of the reflected ray's angle above the picture's horizontal.
    Zebra = "zebra", "Zebra";
    /// Lines of equal angle between the normal and a fixed direction.
    Isophotes = "isophotes", "Isophotes";
    /// Glossy paint under studio lights.
    Studio = "studio", "Studio";
    /// Gaussian curvature.
    Gaussian = "gaussian", "Gaussian curvature";
    /// Mean curvature, positive where the hull is convex.
    Mean = "mean", "Mean curvature";
    /// Distance from the given points to the surface.
    Distance = "distance", "Distance to points";
    /// Each patch in its colour, with back faces hatched.
    Patches = "patches", "Patches";
    /// Stations, waterlines and buttocks without shading. Seen along an axis, this is a lines plan
    /// with its grid and labels.
    Lines = "lines", "Lines only";
    /// The lines along which stations, waterlines and buttocks turn from convex to hollow.
    Inflections = "inflections", "Inflection lines";
    /// Distance from the hull that this one is compared with, positive where this one is fuller.
    Deviation = "deviation", "Distance to other hull";
}

named! {
    /// A standard place for the camera.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    View, "view":
    /// The whole hull, in perspective from off the bow.
    #[default]
    Overview = "overview", "Overview";
    /// The forward end, in perspective.
    Bow = "bow", "Bow";
    /// The aft end, in perspective from below.
    Stern = "stern", "Stern";
    /// From ahead, orthographic.
    Body = "body", "Body plan";
    /// From the side, orthographic.
    Profile = "profile", "Profile";
    /// From below, orthographic; in a lines plan, from above.
    Plan = "plan", "Plan";
}

named! {
    /// Something drawn with the faces.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    Overlay, "overlay":
    /// The input net's curves and points.
    Net = "net", "Input net";
    /// The patches' edges.
    Edges = "edges", "Patch edges";
    /// The patches' control nets.
    ControlNets = "control-nets", "Control nets";
    /// The seams, coloured by verdict, with spikes and labels.
    Seams = "seams", "Seams";
    /// The other side of a half hull.
    Mirror = "mirror", "Mirror side";
    /// Stations, waterlines and buttocks cut from the faces.
    Sections = "sections", "Sections";
}

impl View {
    /// Whether it is one of the three views of a lines plan.
    pub fn is_plan(self) -> bool {
        matches!(self, Self::Body | Self::Profile | Self::Plan)
    }
}

impl Mode {
    /// Whether it shows something that a triangle mesh does not have.
    pub(crate) fn needs_surfaces(self) -> bool {
        matches!(self, Self::Gaussian | Self::Mean | Self::Inflections | Self::Deviation)
    }

    pub(crate) fn is_striped(self) -> bool {
        matches!(self, Self::Reflection | Self::Zebra | Self::Isophotes)
    }
}
