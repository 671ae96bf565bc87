//! The ends of all roads, in batches for threads.

mod boundary;
mod control;
mod coupling;
mod end;
mod exchange;
mod gate;
mod tally;

use rayon::prelude::*;

use self::coupling::Coupler;
use self::end::End;
pub(crate) use self::exchange::{Findings, Inside, Request};
use crate::junction::{Shares, Workspace};
use crate::setup::Setup;
use crate::sum::Sum;
use crate::{Problem, WaveSpeed};

/// Ends in a batch, the unit of work for a thread.
const BATCH: usize = 512;

/// Ends that are resolved together: one at a boundary, or all those of a junction.
struct Group {
    ends: usize,
    junction: Option<(usize, Shares)>,
}

struct Batch {
    groups: Vec<Group>,
    ends: Vec<End>,
    space: Workspace,
    found: Findings,
}

impl Batch {
    fn resolve(&mut self, setup: &Setup, request: &Request, inside: &impl Inside) {
        let (coupler, own_speed) = (Coupler::new(setup), setup.settings.wave_speed == WaveSpeed::Sharp);
        let mut found = Findings::NONE;
        let mut rest = &mut self.ends[..];
        for group in &self.groups {
            let ends;
            (ends, rest) = rest.split_at_mut(group.ends);
            match &group.junction {
                Some(junction) => {
                    coupler.resolve(junction, ends, &mut self.space, request, inside, &mut found)
                }
                None => boundary::resolve(&mut ends[0], setup, request, inside, &mut found),
            }
            if own_speed {
                ends.iter_mut().for_each(|end| end.finish(setup, request, inside, None));
            }
        }
        self.found = found;
    }
}

/// Where an end is kept.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Address {
    batch: u32,
    index: u32,
}

/// Every end of every road.
pub(crate) struct Ends {
    batches: Vec<Batch>,
    addresses: Vec<[Address; 2]>,
    /// The left ends that are controlled.
    entrances: Vec<Address>,
}

impl Ends {
    pub fn new(problem: &Problem) -> Self {
        let mut ends = Self {
            batches: Vec::new(),
            entrances: Vec::new(),
            addresses: vec![Default::default(); problem.roads.len()],
        };
        let mut open = vec![[true; 2]; problem.roads.len()];
        for (index, junction) in problem.junctions.iter().enumerate() {
            junction.ends().for_each(|(road, side)| open[road][side] = false);
            ends.add(
                problem,
                junction.ends(),
                Some((index, junction.normalised(&problem.models_at(junction)))),
            );
        }
        for (road, sides) in open.into_iter().enumerate() {
            for side in (0..2).filter(|&side| sides[side]) {
                ends.add(problem, [(road, side)].into_iter(), None);
            }
        }
        ends.entrances = ends
            .addresses
            .iter()
            .map(|sides| sides[0])
            .filter(|&left| ends.at(left).gate.is_some())
            .collect();
        ends
    }

    fn add(
        &mut self,
        problem: &Problem,
        ends: impl Iterator<Item = (usize, usize)>,
        junction: Option<(usize, Shares)>,
    ) {
        if self.batches.last().is_none_or(|batch| batch.ends.len() >= BATCH) {
            let space = Workspace::default();
            self.batches.push(Batch { groups: Vec::new(), ends: Vec::new(), space, found: Findings::NONE });
        }
        let last = self.batches.len() - 1;
        let batch = &mut self.batches[last];
        let before = batch.ends.len();
        for (road, side) in ends {
            self.addresses[road][side] = Address { batch: last as u32, index: batch.ends.len() as u32 };
            batch.ends.push(End::new(road, &problem.roads[road], side));
        }
        batch.groups.push(Group { ends: batch.ends.len() - before, junction });
    }

    pub fn addresses(&self, road: usize) -> [Address; 2] {
        self.addresses[road]
    }

    #[inline(always)]
    pub fn at(&self, address: Address) -> &End {
        &self.batches[address.batch as usize].ends[address.index as usize]
    }

    pub fn of(&self, road: usize, side: usize) -> &End {
        self.at(self.addresses[road][side])
    }

    fn each_batch(&mut self, setup: &Setup, work: impl Fn(&mut Batch) + Send + Sync) {
        if setup.parallel && self.batches.len() > 1 {
            self.batches.par_iter_mut().for_each(work);
        } else {
            self.batches.iter_mut().for_each(work);
        }
    }

    /// Finds the outside states. With the sharp wave speed it finds the fluxes too; any other needs the
    /// stage's α first, and then [`finish`](Self::finish).
    pub fn resolve(&mut self, setup: &Setup, request: &Request, inside: &impl Inside) -> Findings {
        self.each_batch(setup, |batch| batch.resolve(setup, request, inside));
        let mut all = Findings::NONE;
        for Batch { found, .. } in &self.batches {
            all.reach.include(&found.reach);
            all.mixtures.include(&found.mixtures);
            all.pace.merge(found.pace);
            all.arrivals.merge(found.arrivals);
            all.blocked = all.blocked.or(found.blocked);
        }
        all
    }

    pub fn finish(&mut self, setup: &Setup, request: &Request, inside: &impl Inside, alpha: f64) {
        self.each_batch(setup, |batch| {
            batch.ends.iter_mut().for_each(|end| end.finish(setup, request, inside, Some(alpha)));
        });
    }

    /// Books the fluxes of an accepted step.
    pub fn commit(&mut self, setup: &Setup, dt: f64) {
        self.each_batch(setup, |batch| {
            batch.ends.iter_mut().for_each(|end| end.tally.commit(dt));
        });
        for &Address { batch, index } in &self.entrances {
            self.batches[batch as usize].ends[index as usize]
                .gate
                .iter_mut()
                .for_each(|gate| gate.commit(dt));
        }
    }

    /// Gives an end what a controlled one has.
    pub fn control(&mut self, road: usize, side: usize) {
        let address = self.addresses[road][side];
        let gate = &mut self.batches[address.batch as usize].ends[address.index as usize].gate;
        if gate.is_none() {
            *gate = Some(Box::default());
            self.entrances.extend((side == 0).then_some(address));
        }
    }

    /// Whether vehicles wait at any entrance, so that its flow depends on the length of the step.
    pub fn has_queue(&self) -> bool {
        self.entrances
            .iter()
            .flat_map(|&address| &self.at(address).gate)
            .any(|gate| gate.entrance().queue > 0.0)
    }

    /// The y that junctions have added, by changing the w of drivers who meet another v_max.
    pub fn growth(&self) -> f64 {
        let mut total = Sum::default();
        for batch in &self.batches {
            let mut first = 0;
            for group in &batch.groups {
                if let Some((_, shares)) = &group.junction {
                    let incoming = batch.ends[first..][..shares.incoming].iter().enumerate();
                    incoming.for_each(|(i, end)| total.add(shares.growth(i) * end.tally.passed()[1]));
                }
                first += group.ends;
            }
        }
        total.value()
    }

    /// The net amounts of ρ and y that came in through each end that no junction takes.
    pub fn inflows(&self) -> impl Iterator<Item = [f64; 2]> {
        self.batches.iter().flat_map(|batch| {
            let mut first = 0;
            batch.groups.iter().filter_map(move |group| {
                let end = &batch.ends[first];
                first += group.ends;
                group
                    .junction
                    .is_none()
                    .then(|| end.tally.passed().map(|u| if end.side == 0 { u } else { -u }))
            })
        })
    }
}
