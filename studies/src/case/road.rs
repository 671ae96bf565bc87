//! From a road's keys to the solver's road, and what is known of its solution.

use std::sync::Arc;

use arz_solver::{Boundary, Profile, Road};

use super::context::Context;
use super::equations::Equations;
use super::form::Place;
use super::formulas::Formulas;
use super::jamiton::Jamiton;
use super::manufactured::Manufactured;
use super::pieces::{JamitonSpec, Pieces};
use super::spec::RoadSpec;
use super::states::Extent;
use crate::input::column::Column;
use crate::input::yaml::Fault;

/// A jamiton's `domain` may miss its length by this fraction, as one of seven digits does.
const SAME_LENGTH: f64 = 1e-6;

/// Where a road's initial state comes from.
#[derive(Clone)]
pub enum Origin {
    Given,
    /// Some of it, at least, from cell averages.
    Cells,
    Jamiton(Arc<Jamiton>),
    Manufactured(Arc<Manufactured>),
}

pub struct Built {
    pub road: Road,
    pub origin: Origin,
    pub exact: Option<Formulas>,
}

/// Builds a road, and fills in the defaults of its keys.
pub fn build(spec: &mut RoadSpec, equations: &Equations, context: &Context) -> Result<Built, Fault> {
    let name = spec.id.clone().ok_or_else(|| Fault::new("missing key `id`"))?.0;
    let of_road = |key: &str, fault: Fault| fault.about(format_args!("road `{name}`")).under(key);
    let wave = match &spec.initial {
        Some(Pieces::One(state)) if !spec.manufactured => state.jamiton.as_ref().map(|keys| {
            state.only(&["jamiton"], "a jamiton is the whole state, and takes no other key")?;
            jamiton(keys, equations, context).map_err(|fault| fault.under("jamiton"))
        }),
        _ => None,
    };
    let wave = wave.transpose().map_err(|fault| of_road("initial", fault))?;
    wave.iter().try_for_each(|wave| fit_ring(spec, wave.length()))?;
    let domain @ [a, b] = spec.domain.ok_or_else(|| Fault::new("missing key `domain`"))?;
    if !(a < b && (b - a).is_finite()) {
        return Err(Fault::at(
            "domain",
            format!("road `{name}` runs from {a} to {b}; give two finite, increasing numbers"),
        ));
    }
    if spec.cells.0 == 0 {
        return Err(Fault::at("cells", format!("road `{name}` needs at least 1 cell")));
    }
    let exact = spec.exact.as_ref().map(|exact| {
        exact.only(&Column::OF_STATES.map(Column::name), "it takes only formulas in x and t")?;
        Formulas::new(exact, Place::Exact, context.names(equations))
    });
    let exact = exact.transpose().map_err(|fault| fault.under("exact"))?;
    let along = |place, range| Extent { context, equations, road: &name, domain, place, range };
    let (initial, origin) = match (wave, &mut spec.initial, spec.manufactured) {
        (Some(wave), ..) => {
            let own = wave.clone();
            (Profile::smooth(move |x| own.at(x - a)), Origin::Jamiton(wave))
        }
        (_, Some(pieces), false) => {
            let initial = along(Place::Initial, domain).initial(pieces);
            let (initial, has_cells) = initial.map_err(|fault| of_road("initial", fault))?;
            (initial, if has_cells { Origin::Cells } else { Origin::Given })
        }
        (_, None, false) => return Err(Fault::new("missing key `initial`")),
        (_, Some(_), true) => {
            return Err(Fault::at("initial", "a manufactured road starts from `exact`; leave this out"));
        }
        (_, None, true) => {
            let exact = exact
                .as_ref()
                .ok_or_else(|| Fault::new("missing key `exact`, which `manufactured` needs"))?;
            let made =
                Arc::new(Manufactured::new(exact, equations).map_err(|fault| of_road("exact", fault))?);
            (made.initial(), Origin::Manufactured(made))
        }
    };
    let mut road = Road::new(&name, domain, spec.cells.0, initial);
    (road.model, road.relaxation) = (Some(equations.model), equations.relaxation.clone());
    let made = if let Origin::Manufactured(made) = &origin { Some(made) } else { None };
    let ends = [("left", Place::Left, &mut spec.left), ("right", Place::Right, &mut spec.right)];
    for (side, (key, place, given)) in ends.into_iter().enumerate() {
        road.ends[side] = match (given, made) {
            (Some(_), _) if spec.periodic => {
                return Err(of_road(key, Fault::new("a periodic road has no ends to set")));
            }
            (Some(pieces), _) => {
                along(place, [0.0, context.end_time]).boundary(pieces).map_err(|fault| of_road(key, fault))?
            }
            (None, _) if spec.periodic => Boundary::Periodic,
            (None, Some(made)) => made.boundary(domain[side]),
            (None, None) => Boundary::Free,
        };
    }
    if let Some(made) = made {
        made.check(&road, context.end_time).map_err(|message| of_road("exact", Fault::new(message)))?;
        for (side, key) in ["left", "right"].into_iter().enumerate().filter(|_| !spec.periodic) {
            made.check_end(&road, side, context.end_time)
                .map_err(|message| of_road(key, Fault::new(message)))?;
        }
        road.forcing = Some(made.forcing());
    }
    Ok(Built { road, origin, exact })
}

fn jamiton(keys: &JamitonSpec, equations: &Equations, context: &Context) -> Result<Arc<Jamiton>, Fault> {
    let relaxation = equations
        .relaxation
        .as_ref()
        .ok_or_else(|| Fault::new("a jamiton needs `relaxation` in the model"))?;
    let [sonic, lowest] = [("sonic", &keys.sonic), ("lowest", &keys.lowest)].map(|(key, value)| {
        value.number(context.names(equations)).map_err(|message| Fault::at(key, message))
    });
    Jamiton::new(&equations.model, relaxation, sonic?, lowest?).map(Arc::new)
}

/// Makes the road a ring of a jamiton's length.
fn fit_ring(spec: &mut RoadSpec, length: f64) -> Result<(), Fault> {
    if spec.exact.is_some() {
        return Err(Fault::at("exact", "a jamiton is its own exact solution; leave this out"));
    }
    let [a, b] = spec.domain.unwrap_or([0.0, length]);
    if !((b - a - length).abs() <= SAME_LENGTH * length) {
        return Err(Fault::at(
            "domain",
            format!("the jamiton is {length} long, and sets the ring's length; leave this out"),
        ));
    }
    (spec.domain, spec.periodic) = (Some([a, a + length]), true);
    Ok(())
}
