//! What is to be solved: roads, their data, and the junctions between them.

use crate::{Boundary, InvalidInput, Junction, Model, Road};

/// A network with its data. A single road is a network with no junction.
#[derive(Clone)]
#[non_exhaustive]
pub struct Problem {
    /// The pressure law of every road that has none of its own.
    pub model: Model,
    /// The roads.
    pub roads: Vec<Road>,
    /// The junctions, which refer to roads by their index.
    pub junctions: Vec<Junction>,
    /// The time up to which boundary data are checked, and against which a stall is judged.
    pub end_time: f64,
}

impl Problem {
    /// Roads with no junctions.
    pub fn new(model: Model, roads: Vec<Road>, end_time: f64) -> Self {
        Self { model, roads, junctions: Vec::new(), end_time }
    }

    /// The pressure law on a road.
    ///
    /// # Panics
    ///
    /// If there is no such road.
    #[inline]
    pub fn model_of(&self, road: usize) -> &Model {
        self.roads[road].model.as_ref().unwrap_or(&self.model)
    }

    /// Whether it has a [`Forcing`](crate::Forcing).
    pub fn is_forced(&self) -> bool {
        self.roads.iter().any(|road| road.forcing.is_some())
    }

    /// The number of cells on all roads.
    pub fn cells(&self) -> usize {
        self.roads.iter().map(|road| road.cells).sum()
    }

    /// Checks the shape of the network, but not the states on it.
    pub fn check_layout(&self) -> Result<(), InvalidInput> {
        InvalidInput::unless_at_least("end_time", self.end_time, 0.0)?;
        if self.roads.is_empty() {
            return Err(InvalidInput::new("roads is empty; give at least one road"));
        }
        for road in &self.roads {
            road.check().map_err(|error| error.within(format_args!("road `{}`", road.name)))?;
        }
        if self.is_forced() && self.roads.iter().any(|road| road.forcing.is_none()) {
            return Err(InvalidInput::new("some roads are forced and some are not; force all or none"));
        }
        let mut taken = vec![[None; 2]; self.roads.len()];
        for junction in &self.junctions {
            junction
                .check(&self.roads)
                .and_then(|()| junction.check_laws(&self.models_at(junction), &self.roads))
                .and_then(|()| self.take_ends(junction, &mut taken))
                .map_err(|error| error.within(format_args!("junction `{}`", junction.name)))?;
        }
        Ok(())
    }

    /// The junction that takes an end of a road, if one does.
    pub(crate) fn junction_at(&self, road: usize, side: usize) -> Option<&Junction> {
        self.junctions.iter().find(|junction| junction.ends().any(|end| end == (road, side)))
    }

    /// The law on each road of a junction, incoming roads first.
    pub fn models_at(&self, junction: &Junction) -> Vec<Model> {
        junction.ends().map(|(road, _)| *self.model_of(road)).collect()
    }

    fn take_ends<'a>(
        &self,
        junction: &'a Junction,
        taken: &mut [[Option<&'a str>; 2]],
    ) -> Result<(), InvalidInput> {
        for (index, side) in junction.ends() {
            let road = &self.roads[index];
            let rival = match (taken[index][side].replace(&junction.name), &road.ends[side]) {
                (Some(other), _) => format!("is already used by junction `{other}`"),
                (None, Boundary::Periodic) => "is periodic".to_owned(),
                (None, Boundary::Controlled(_)) if side == 1 => continue,
                (None, Boundary::Prescribed(_) | Boundary::Controlled(_)) => {
                    "also has a prescribed state".to_owned()
                }
                (None, Boundary::Free) => continue,
            };
            let (end, name) = (["left", "right"][side], &road.name);
            return Err(InvalidInput::new(format!(
                "the {end} end of road `{name}` {rival}; a road's end can be used once"
            )));
        }
        Ok(())
    }
}
