//! What ADM-OSC says about a source besides its sound. It is stored, to be shown and read back.

/// The name of a source or a scene.
pub type Label = arrayvec::ArrayString<128>;

/// One of a source's [`Notes`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "each is the field of the same name")]
pub enum Note {
    Name(Label),
    ReferenceDistance(f32),
    MaxDistance(f32),
}

/// What is stored about a source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Notes {
    /// What its sender calls it.
    pub name: Label,
    /// The relative distance from which another renderer would make it quieter.
    pub reference_distance: f32,
    /// The metres that another renderer would take a relative distance of 1 to be.
    pub max_distance: f32,
}

impl Notes {
    pub(super) const BLANK: Self =
        Self { name: Label::new_const(), reference_distance: 1.0, max_distance: 1.0 };

    pub(crate) fn set(&mut self, note: Note) {
        match note {
            Note::Name(name) => self.name = name,
            Note::ReferenceDistance(distance) => self.reference_distance = distance,
            Note::MaxDistance(metres) => self.max_distance = metres,
        }
    }

    pub(crate) fn each(&self) -> [Note; 3] {
        [
            Note::Name(self.name),
            Note::ReferenceDistance(self.reference_distance),
            Note::MaxDistance(self.max_distance),
        ]
    }

    /// The notes that differ from their defaults.
    pub(super) fn written(&self) -> impl Iterator<Item = Note> {
        self.each().into_iter().filter(|note| !Self::BLANK.each().contains(note))
    }
}
