//! From a case's junctions, which name their roads, to the solver's.

use std::collections::{BTreeMap, HashSet};

use arz_solver::{Junction, Rule};

use super::ids::Ids;
use super::spec::{JunctionSpec, Shares};
use super::values::Name;
use crate::input::yaml::{Fault, unknown};
use crate::limits::JUNCTION_ROADS;

/// The index of each road's name.
pub struct RoadNames {
    names: Vec<Name>,
    ids: Ids,
}

impl RoadNames {
    pub fn new(names: impl Iterator<Item = Name>) -> Result<Self, Fault> {
        let (names, mut ids) = (names.collect::<Vec<_>>(), Ids::default());
        for (index, name) in names.iter().enumerate() {
            if !ids.insert(&name.0, index) {
                return Err(Fault::at("id", format!("two roads are named `{name}`; each needs its own id"))
                    .under(index));
            }
        }
        Ok(Self { names, ids })
    }

    pub fn index(&self, name: &Name) -> Result<usize, String> {
        self.ids.find(&name.0).ok_or_else(|| {
            unknown("road", &name.0, &self.names.iter().map(|name| name.0.as_str()).collect::<Vec<_>>())
        })
    }

    /// Spells a road's name as its own id does.
    fn respell(&self, name: &mut Name) {
        if let Some(index) = self.ids.find(&name.0) {
            name.clone_from(&self.names[index]);
        }
    }

    fn respell_keys<T>(&self, map: &mut BTreeMap<Name, T>) -> Result<(), String> {
        for (mut name, value) in std::mem::take(map) {
            self.respell(&mut name);
            if map.insert(name.clone(), value).is_some() {
                return Err(format!("road `{name}` is listed twice"));
            }
        }
        Ok(())
    }
}

/// Builds the junctions, and fills in their defaults.
pub fn junctions(specs: &mut [JunctionSpec], roads: &RoadNames) -> Result<Vec<Junction>, Fault> {
    let mut seen = HashSet::new();
    let build = |(index, spec): (usize, &mut JunctionSpec)| {
        if !seen.insert(spec.id.clone()) {
            return Err(Fault::at("id", format!("two junctions are named `{}`", spec.id)).under(index));
        }
        junction(spec, roads).map_err(|fault| fault.under(index))
    };
    specs.iter_mut().enumerate().map(build).collect()
}

fn junction(spec: &mut JunctionSpec, roads: &RoadNames) -> Result<Junction, Fault> {
    let id = spec.id.0.clone();
    let fault = |key: &str, message: String| Fault::at(key, format!("junction `{id}`: {message}"));
    spec.incoming.iter_mut().chain(&mut spec.outgoing).for_each(|name| roads.respell(name));
    if let Some(priority) = &mut spec.priority {
        roads.respell_keys(priority).map_err(|message| fault("priority", message))?;
    }
    if let Some(turning) = &mut spec.turning {
        let rows = turning.values_mut().try_for_each(|row| roads.respell_keys(row));
        rows.and_then(|()| roads.respell_keys(turning)).map_err(|message| fault("turning", message))?;
    }
    roads.respell_keys(&mut spec.limit).map_err(|message| fault("limit", message))?;
    if let Some(stray) = spec.limit.keys().find(|name| !spec.incoming.contains(name)) {
        return Err(fault("limit", format!("road `{stray}` is not one of its incoming roads")));
    }
    let indices = |key: &str, names: &[Name]| {
        if names.len() > JUNCTION_ROADS {
            return Err(fault(key, format!("it has {} roads; the limit is {JUNCTION_ROADS}", names.len())));
        }
        if let Some(twice) = (1..names.len()).find(|&at| names[..at].contains(&names[at])) {
            return Err(fault(
                key,
                format!("road `{}` is listed twice; a road's end can be used once", names[twice]),
            ));
        }
        names.iter().map(|name| roads.index(name).map_err(|message| fault(key, message))).collect()
    };
    let name = spec.rule.get_or_insert_with(|| Rule::HB.name().to_owned());
    let rule = *Rule::ALL.iter().find(|rule| rule.name() == name).ok_or_else(|| {
        fault("rule", unknown("rule", name, &Rule::ALL.iter().map(Rule::name).collect::<Vec<_>>()))
    })?;
    let mut junction =
        Junction::new(&id, indices("incoming", &spec.incoming)?, indices("outgoing", &spec.outgoing)?, rule);
    if spec.position.is_some_and(|position| !position.iter().all(|x| x.abs() < 1e100)) {
        return Err(fault("position", "its position must be two finite numbers".to_owned()));
    }

    if rule.uses_priority() {
        // A road left out would be closed for good, which nobody means by leaving it out.
        if let Some(absent) = spec
            .priority
            .as_ref()
            .and_then(|given| spec.incoming.iter().find(|name| !given.contains_key(name)))
        {
            return Err(fault(
                "priority",
                format!("road `{absent}` has no priority; give one for each incoming road"),
            ));
        }
        let given = spec.priority.get_or_insert_with(|| named(&spec.incoming, &junction.priority));
        junction.priority =
            ordered(given, &spec.incoming, "incoming").map_err(|message| fault("priority", message))?;
    } else if spec.priority.is_some() {
        let message = format!("the rule {} has no priorities; leave them out, or use ghmw", rule.name());
        return Err(fault("priority", message));
    }

    let turning = spec.turning.get_or_insert_default();
    if let Some(stray) = turning.keys().find(|name| !spec.incoming.contains(name)) {
        return Err(fault("turning", format!("road `{stray}` is not one of its incoming roads")));
    }
    for (from, row) in spec.incoming.iter().zip(&mut junction.turning) {
        let given = turning.entry(from.clone()).or_insert_with(|| named(&spec.outgoing, row));
        *row = ordered(given, &spec.outgoing, "outgoing")
            .map_err(|message| fault(&from.0, message).under("turning"))?;
    }
    Ok(junction)
}

fn named(names: &[Name], shares: &[f64]) -> Shares {
    names.iter().cloned().zip(shares.iter().copied()).collect()
}

/// The shares in the order of `names`; a road left out gets 0.
fn ordered(given: &Shares, names: &[Name], kind: &str) -> Result<Vec<f64>, String> {
    let shares: Vec<Option<f64>> = names.iter().map(|name| given.get(name).copied()).collect();
    if shares.iter().flatten().count() < given.len()
        && let Some(stray) = given.keys().find(|name| !names.contains(name))
    {
        return Err(format!("road `{stray}` is not one of its {kind} roads"));
    }
    Ok(shares.into_iter().map(|share| share.unwrap_or(0.0)).collect())
}
