//! Jamitons: travelling waves of the relaxing model with one shock (Flynn, Kasimov, Nave, Rosales and Seibold, 2009).

use arz_solver::formula::{Program, Variable};
use arz_solver::{GAUSS_RULE, Model, Relaxation, State};

use crate::input::yaml::Fault;
use crate::text::short;

/// The table of the profile is refined until it gives ρ to this fraction.
const PRECISION: f64 = 1e-12;
/// The least and the most halvings of each side of the sonic point.
const HALVINGS: [u32; 2] = [6, 30];
/// A profile that needs more knots is too close to a limit of its family for round-off to allow that precision.
const MOST_KNOTS: usize = 200_000;

#[derive(Clone, Copy)]
struct Knot {
    x: f64,
    rho: f64,
    /// dρ/dx.
    slope: f64,
}

/// One period, from the peak just past the shock down to the lowest density.
pub struct Jamiton {
    /// s, at which the whole profile moves.
    pub speed: f64,
    /// m, the flow of vehicles through it.
    pub flow: f64,
    knots: Vec<Knot>,
}

/// The equation of the profile.
struct Shape<'a> {
    /// p and p′.
    law: Program,
    relaxation: &'a Relaxation,
    speed: f64,
    flow: f64,
}

impl Shape<'_> {
    /// V − v.
    fn shortfall(&self, rho: f64) -> f64 {
        self.relaxation.speed(rho) - self.speed - self.flow / rho
    }

    /// dx/dρ, which is 0/0 at the sonic point.
    fn stretch(&self, rho: f64) -> f64 {
        let ([_, slope], relative) = (self.law.of_density(rho), self.flow / rho);
        self.relaxation.time() * relative * (slope - relative / rho) / self.shortfall(rho)
    }

    /// The knot at a lower density than `from`.
    fn knot(&self, from: Knot, rho: f64, slope: Option<f64>) -> Knot {
        let (middle, half) = (0.5 * (from.rho + rho), 0.5 * (rho - from.rho));
        let run: f64 =
            GAUSS_RULE.iter().map(|(xi, weight)| half * weight * self.stretch(middle + half * xi)).sum();
        Knot { x: from.x + run, rho, slope: slope.unwrap_or_else(|| self.stretch(rho).recip()) }
    }

    /// Continues the table down to `rho`. The error is a density at which the profile stops falling.
    fn descend(&self, knots: &mut Vec<Knot>, rho: f64, slope: Option<f64>, depth: u32) -> Result<(), f64> {
        let from = knots[knots.len() - 1];
        let [middle, to] = [self.knot(from, 0.5 * (from.rho + rho), None), self.knot(from, rho, slope)];
        if !(middle.slope < 0.0 && to.slope < 0.0) || knots.len() > MOST_KNOTS {
            return Err(middle.rho);
        }
        let is_close = (between([from, to], middle.x) - middle.rho).abs() <= PRECISION * rho;
        if depth == HALVINGS[1] || (depth >= HALVINGS[0] && is_close) {
            knots.push(to);
            return Ok(());
        }
        self.descend(knots, middle.rho, None, depth + 1)?;
        self.descend(knots, rho, slope, depth + 1)
    }
}

/// The cubic through two knots.
fn between([a, b]: [Knot; 2], x: f64) -> f64 {
    let (width, fall) = (b.x - a.x, b.rho - a.rho);
    let u = (x - a.x) / width;
    a.rho + u * fall + u * (1.0 - u) * ((1.0 - u) * (width * a.slope - fall) - u * (width * b.slope - fall))
}

/// The last place from `inside` towards `outside` at which something holds.
fn bisect(mut inside: f64, mut outside: f64, holds: impl Fn(f64) -> bool) -> f64 {
    loop {
        let middle = 0.5 * (inside + outside);
        if middle == inside || middle == outside {
            return inside;
        }
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
}

impl Jamiton {
    pub fn new(model: &Model, relaxation: &Relaxation, sonic: f64, lowest: f64) -> Result<Self, Fault> {
        if !(0.0 < lowest && lowest < sonic) {
            return Err(Fault::at(
                "lowest",
                format!("it is {lowest}; it must lie above 0 and below sonic, {sonic}"),
            ));
        }
        model.check(State::new(sonic, 0.0)).map_err(|error| Fault::at("sonic", error))?;
        let pressure = model.formula(&Variable::Rho.into(), &1.0.into());
        let slope = pressure.derivative(Variable::Rho);
        let at_sonic =
            [&slope, &slope.derivative(Variable::Rho), &relaxation.formula().derivative(Variable::Rho)];
        let [rise, bend, fall] = Program::of(&at_sonic).of_density(sonic);
        if !(fall < -rise * (1.0 + 1e-9)) {
            let [fall, rise] = [fall, rise].map(short);
            let message = format!(
                "uniform flow is stable at rho = {sonic}, where V′ = {fall} and p′ = {rise}; a jamiton needs V′ < −p′"
            );
            return Err(Fault::at("sonic", message));
        }
        let flow = sonic * sonic * rise;
        let speed = relaxation.speed(sonic) - flow / sonic;
        let shape = Shape { law: Program::of(&[&pressure, &slope]), relaxation, speed, flow };
        if !(shape.shortfall(lowest) > 0.0) {
            let least = short(bisect(sonic, lowest, |rho| shape.shortfall(rho) > 0.0));
            return Err(Fault::at(
                "lowest",
                format!("it is {lowest}; with this sonic density it must lie above {least}"),
            ));
        }
        // Drivers keep their w through the shock.
        let marker = |rho: f64| flow / rho + model.pressure(rho, 1.0);
        let peak = bisect(sonic, 1e6 * sonic, |rho| marker(rho) < marker(lowest));
        if !(speed + flow / peak > 0.0) {
            let message = format!(
                "traffic would drive backwards at the peak, rho = {}; bring lowest closer to sonic",
                short(peak)
            );
            return Err(Fault::at("lowest", message));
        }
        // By l'Hôpital's rule.
        let sonic_slope = (fall + rise) / (relaxation.time() * flow / sonic * (bend + 2.0 * rise / sonic));
        let mut knots = vec![Knot { x: 0.0, rho: peak, slope: shape.stretch(peak).recip() }];
        let table = shape.descend(&mut knots, sonic, Some(sonic_slope), 0);
        table.and_then(|()| shape.descend(&mut knots, lowest, None, 0)).map_err(|rho| {
            Fault::new(format!(
                "its profile cannot be followed through rho = {}; choose other densities",
                short(rho)
            ))
        })?;
        Ok(Self { speed, flow, knots })
    }

    pub fn length(&self) -> f64 {
        self.knots[self.knots.len() - 1].x
    }

    /// A bound on the L1 error of its table.
    pub fn uncertainty(&self) -> f64 {
        PRECISION * self.knots[0].rho * self.length()
    }

    /// The lowest density and the highest, on the two sides of the shock.
    pub fn densities(&self) -> [f64; 2] {
        [self.knots[self.knots.len() - 1].rho, self.knots[0].rho]
    }

    /// The state at a distance past the shock, from 0 to its length.
    pub fn at(&self, x: f64) -> State {
        let after = self.knots.partition_point(|knot| knot.x < x).clamp(1, self.knots.len() - 1);
        let rho = between([self.knots[after - 1], self.knots[after]], x);
        State::new(rho, self.speed + self.flow / rho)
    }
}
