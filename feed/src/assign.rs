//! Decides which matrix each Source feeds, and on which inputs.
//!
//! Whoever changes the registry runs this at once, on the audio thread too, so a plugin that has
//! just been loaded or changed is right from its first sample. It neither allocates nor waits.

use std::sync::atomic::Ordering::SeqCst;

use arrayvec::ArrayVec;
use haasbox_unit::{Channel, Channels};

use crate::registry::{Grant, Identity, Inputs, MATRICES, Registry, Request, SOURCES, Serial};
use crate::registry::{MatrixEntry, SourceEntry};

/// Assigns inputs if the registry has changed. If another plugin is doing so, the change is left
/// for a matrix's next block. `caller` is noted, so that its death cannot leave the work locked.
pub(crate) fn refresh(registry: &Registry, caller: Serial) {
    if registry.is_stale.get()
        && registry.assigner.compare_exchange(0, caller, SeqCst, SeqCst).is_ok()
    {
        registry.is_stale.set(false);
        assign(registry);
        registry.revision.fetch_add(1, SeqCst);
        registry.assigner.store(0, SeqCst);
    }
}

struct Matrix {
    serial: Serial,
    process: u32,
    identity: Option<Identity>,
    /// Whether it takes Sources whose own matrix is not running. Only a new one with no Sources of
    /// its own does: it is a replacement, where any other belongs to a different project.
    is_adopting: bool,
    /// The inputs that the Sources paired with it so far have asked for.
    claimed: Channels,
    /// The inputs that have been granted.
    taken: Channels,
}

impl Matrix {
    fn read(registry: &Registry, entry: &MatrixEntry) -> Self {
        let identity = entry.identity.get();
        let has_sources = registry.live_sources().any(|(_, source)| source.home.get() == identity);
        Self {
            serial: entry.member.serial(),
            process: entry.member.process.load(SeqCst),
            identity,
            is_adopting: entry.is_new.get() && !has_sources,
            claimed: Channels::NONE,
            taken: Channels::NONE,
        }
    }

    /// Takes the inputs from `first` on, if they are free.
    fn take(&mut self, first: Channel, is_stereo: bool) -> Option<Inputs> {
        let inputs = Inputs::new(first, is_stereo)?;
        (inputs.channels() & self.taken).is_empty().then(|| {
            self.taken |= inputs.channels();
            inputs
        })
    }
}

struct Source<'a> {
    entry: &'a SourceEntry,
    process: u32,
    request: Request,
    home: Option<Identity>,
    usual_input: Option<Channel>,
    is_settled: bool,
    before: Grant,
    /// Its matrix, as a place in the list.
    matrix: Option<usize>,
    inputs: Option<Inputs>,
}

fn assign(registry: &Registry) {
    let mut matrices: ArrayVec<_, MATRICES> =
        registry.live_matrices().map(|entry| Matrix::read(registry, entry)).collect();
    let mut entries: ArrayVec<_, SOURCES> = registry
        .live_sources()
        .map(|(_, entry)| ((!entry.is_settled.get(), entry.member.serial()), entry))
        .collect();
    // A duplicated track must not disturb its original, so elders choose first.
    entries.sort_unstable_by_key(|&(seniority, _)| seniority);
    let mut sources: ArrayVec<_, SOURCES> =
        entries.iter().map(|(_, entry)| Source::read(entry)).collect();

    for source in &mut sources {
        source.choose_matrix(&mut matrices);
    }
    for claim in Claim::STRONGEST_FIRST {
        for source in sources.iter_mut().filter(|source| source.inputs.is_none()) {
            if let Some(matrix) = source.matrix {
                source.inputs = source.try_claim(claim, &mut matrices[matrix]);
            }
        }
    }
    for source in &sources {
        source.write(registry, source.matrix.map(|matrix| &matrices[matrix]));
    }
    forget_replaced_sources(registry, &matrices);
}

/// The grounds on which a Source can have an input.
#[derive(Clone, Copy)]
enum Claim {
    /// It has this input, by its own choice or because it has settled there.
    Held,
    /// Its Input parameter names this one.
    Named,
    /// It is on Auto, and had this one when it was saved.
    Usual,
    /// It is on Auto, and has this one for now.
    Present,
    /// It is on Auto, and this is the lowest that is free.
    Free,
}

impl Claim {
    const STRONGEST_FIRST: [Self; 5] =
        [Self::Held, Self::Named, Self::Usual, Self::Present, Self::Free];
}

impl<'a> Source<'a> {
    fn read(entry: &'a SourceEntry) -> Self {
        Self {
            entry,
            process: entry.member.process.load(SeqCst),
            request: entry.request(),
            home: entry.home.get(),
            usual_input: entry.usual_input(),
            is_settled: entry.is_settled.get(),
            before: entry.grant(),
            matrix: None,
            inputs: None,
        }
    }

    fn choose_matrix(&mut self, matrices: &mut [Matrix]) {
        let wanted = Channels::from_iter(self.request.input.or(self.usual_input));
        let merit = |matrix: &Matrix| {
            let is_present = self.before.matrix == Some(matrix.serial);
            let is_home = self.home == matrix.identity;
            // Two copies of one project have the same identity. A Source whose input is claimed on
            // one of them has met its twin there, and belongs to the other.
            let has_room = is_home && (wanted & matrix.claimed).is_empty();
            let is_near = self.process == matrix.process;
            // A matrix that was running beside its own is no replacement for that.
            let is_adopted = matrix.is_adopting
                && self.before.matrix.is_none()
                && matrix.serial > self.entry.orphaned_at.load(SeqCst);
            let is_allowed = is_present || is_home || self.home.is_none() || is_adopted;
            let is_kept = is_present && self.is_settled;
            is_allowed.then_some((is_kept, is_home, has_room, is_near, is_present, matrix.serial))
        };
        let merits = matrices.iter().enumerate();
        let best = merits.filter_map(|(place, matrix)| Some((merit(matrix)?, place))).max();
        self.matrix = best.map(|(_, place)| place);
        if let Some(place) = self.matrix {
            matrices[place].claimed |= wanted;
        }
    }

    fn try_claim(&self, claim: Claim, matrix: &mut Matrix) -> Option<Inputs> {
        let Request { input: named, is_stereo } = self.request;
        let held = self.before.inputs.filter(|_| self.before.matrix == Some(matrix.serial));
        let present = held.map(|inputs| inputs.first);
        let is_widening = self.is_widening();
        let first = match (claim, named) {
            (Claim::Held, _) if is_widening => None,
            (Claim::Held, Some(_)) => present.filter(|_| present == named),
            (Claim::Held, None) => present.filter(|_| self.is_settled),
            (Claim::Named, _) => named,
            (Claim::Usual | Claim::Present | Claim::Free, Some(_)) => None,
            (Claim::Usual, None) if is_widening => None,
            (Claim::Usual, None) => self.usual_input,
            (Claim::Present, None) => present,
            (Claim::Free, None) => {
                return Channel::all().find_map(|first| matrix.take(first, is_stereo));
            }
        };
        matrix.take(first?, is_stereo)
    }

    /// Whether it has just turned stereo. It holds only its left input, and may not oust a neighbour.
    fn is_widening(&self) -> bool {
        self.request.is_stereo && self.before.inputs.is_some_and(|inputs| inputs.second.is_none())
    }

    fn write(&self, registry: &Registry, matrix: Option<&Matrix>) {
        let entry = self.entry;
        entry.set_grant(Grant { matrix: matrix.map(|matrix| matrix.serial), inputs: self.inputs });
        let Some(matrix) = matrix else {
            if self.before.matrix.is_some() {
                entry.orphaned_at.store(registry.last_serial.load(SeqCst), SeqCst);
            }
            let was_mine =
                |matrix: &MatrixEntry| Some(matrix.member.serial()) == self.before.matrix;
            if registry.matrices.iter().any(|matrix| was_mine(matrix) && matrix.member.is_dead()) {
                entry.has_lost_matrix.set(true);
            }
            return;
        };
        entry.has_lost_matrix.set(false);
        let is_settled = self.is_settled && self.before.matrix == Some(matrix.serial);
        if self.is_settled && !is_settled {
            entry.is_settled.set(false);
        }
        // Until it has settled, a new Source may yet find a matrix in its own process.
        if is_settled || (self.home.is_none() && self.process == matrix.process) {
            entry.home.set(matrix.identity);
        }
        if let Some(inputs) = self.inputs
            && (self.usual_input.is_none() || self.request.input.is_some() || self.is_widening())
        {
            entry.set_usual_input(Some(inputs.first));
        }
    }
}

/// A dead Source is reported until another has its input, or its matrix has gone too.
fn forget_replaced_sources(registry: &Registry, matrices: &[Matrix]) {
    for source in registry.sources.iter().filter(|source| source.member.is_dead()) {
        let Grant { matrix, inputs } = source.grant();
        let matrix = matrices.iter().find(|each| Some(each.serial) == matrix);
        if matrix.zip(inputs).is_none_or(|(matrix, inputs)| matrix.taken.contains(inputs.first)) {
            source.member.forget_if_dead();
        }
    }
}
