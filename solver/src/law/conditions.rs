//! Where a formula meets the theory's conditions, p′ > 0 and (ρp)″ > 0.

use crate::InvalidInput;
use crate::formula::Program;

/// The powers of 2 between which a law is sampled. Beyond them it is taken to go on as it is.
const OCTAVES: [i32; 2] = [-30, 40];
const SAMPLES_PER_OCTAVE: i32 = 16;
/// The densities that a problem can reach are sampled again, this often.
const SAMPLES_IN_REACH: u32 = 2000;
/// A fall by this fraction of the pressure is round-off.
const NOISE: f64 = 1e-9;
/// A ρp′ this small is about to underflow.
const UNDERFLOW: f64 = 1e-250;

/// ρ, p, ρp′ and ρ(ρp)″.
#[derive(Clone, Copy)]
struct Sample([f64; 4]);

impl Sample {
    fn new(law: &Program, rho: f64) -> Self {
        let [p, stiffness, bend] = law.of_density(rho);
        Self([rho, p, stiffness, bend])
    }

    /// What is wrong here, or on the way from an earlier sample. That way may hide a kink or a pole.
    fn fault(self, earlier: Option<Self>) -> Option<&'static str> {
        let ([_, p, stiffness, bend], [_, before, was, _]) = (self.0, earlier.unwrap_or(self).0);
        let noise = NOISE * (p.abs() + stiffness.abs());
        if !(p + stiffness + bend).is_finite() {
            Some("the pressure or one of its derivatives is not a finite number")
        } else if stiffness <= 0.0 || p < before - noise {
            Some("the pressure does not rise (it needs p′ > 0)")
        } else if bend <= NOISE * stiffness || p + stiffness < before + was - noise {
            Some("ρp is not convex (it needs (ρp)″ > 0)")
        } else {
            None
        }
    }
}

/// A density at which a law is at fault, and how.
type Edge = (f64, &'static str);

/// Between a sound sample and a faulty density: the last sound sample, and the fault beside it.
fn edge(law: &Program, mut sound: Sample, mut faulty: Edge) -> (Sample, Edge) {
    loop {
        let middle = Sample::new(law, 0.5 * (sound.0[0] + faulty.0));
        if middle.0[0] == sound.0[0] || middle.0[0] == faulty.0 {
            return (sound, faulty);
        }
        match middle.fault((sound.0[0] < faulty.0).then_some(sound)) {
            Some(fault) => faulty = (middle.0[0], fault),
            None => sound = middle,
        }
    }
}

/// The first fault after a sound sample, among these rising densities.
fn first_fault(law: &Program, mut sound: Sample, densities: impl Iterator<Item = f64>) -> Option<Edge> {
    for sample in densities.map(|rho| Sample::new(law, rho)) {
        if let Some(fault) = sample.fault(Some(sound)) {
            return Some(edge(law, sound, (sample.0[0], fault)).1);
        }
        sound = sample;
    }
    None
}

/// Five digits.
fn rounded(rho: f64) -> f64 {
    format!("{rho:.4e}").parse().unwrap_or(rho)
}

/// The first range of densities in which a law holds.
#[derive(Debug)]
pub(super) struct Soundness {
    /// The faults just below and just above it.
    edges: [Option<Edge>; 2],
    /// Whether the pressure grows without bound at its upper edge.
    pub infinite: bool,
}

impl Soundness {
    /// `law` gives p, ρp′ and ρ(ρp)″.
    pub fn of(law: &Program) -> Result<Self, InvalidInput> {
        let mut densities = (OCTAVES[0] * SAMPLES_PER_OCTAVE..=OCTAVES[1] * SAMPLES_PER_OCTAVE)
            .map(|step| libm::exp2(f64::from(step) / f64::from(SAMPLES_PER_OCTAVE)));
        let mut below = None;
        let first = densities
            .by_ref()
            .map(|rho| Sample::new(law, rho))
            .find(|sample| sample.fault(None).inspect(|&fault| below = Some((sample.0[0], fault))).is_none());
        let Some(first) = first else {
            let fault = Sample::new(law, 0.1).fault(None).unwrap_or_default();
            return Err(InvalidInput::new(format!("pressure holds at no density: at rho = 0.1, {fault}")));
        };
        // A slope that is still near underflow at the edge was positive below it too, as that of exp(−1/ρ) is.
        let below = below.map(|faulty| edge(law, first, faulty)).filter(|(sound, _)| sound.0[2] > UNDERFLOW);
        let above = first_fault(law, first, densities);
        // An infinite pressure gains about as much over later decades as over earlier ones, or more.
        let infinite = above.is_some_and(|(top, _)| {
            let [a, b, c, d] = [1e-2, 1e-6, 1e-10, 1e-14].map(|gap| Sample::new(law, top * (1.0 - gap)).0[1]);
            d - c > 0.5 * (b - a)
        });
        Ok(Self { edges: [below.map(|(_, fault)| fault), above], infinite })
    }

    /// The densities between which the law holds.
    pub fn range(&self) -> [f64; 2] {
        [self.edges[0].map_or(0.0, |edge| edge.0), self.edges[1].map_or(f64::INFINITY, |edge| edge.0)]
    }

    /// Refuses a range that touches an edge, or has a fault that the first samples missed.
    pub fn check(&self, law: &Program, [low, high]: [f64; 2]) -> Result<(), InvalidInput> {
        let refuse = |(rho, fault): Edge| {
            Err(InvalidInput::new(format!(
                "the pressure law breaks down at rho = {}, where {fault}",
                rounded(rho)
            )))
        };
        match self.edges {
            [Some(edge), _] if low <= edge.0 => refuse(edge),
            [_, Some((top, _))] if self.infinite && high >= top => Err(InvalidInput::new(format!(
                "rho is {high}; it must be below {}, where the pressure is infinite",
                rounded(top)
            ))),
            [_, Some(edge)] if !self.infinite && high >= edge.0.next_down() => refuse(edge),
            _ if low < high => {
                let at = |i: u32| low + (high - low) * f64::from(i) / f64::from(SAMPLES_IN_REACH);
                let has_underflowed =
                    |&i: &u32| self.edges[0].is_none() && Sample::new(law, at(i)).0[2].abs() <= UNDERFLOW;
                let Some(from) = (1..SAMPLES_IN_REACH).find(|i| !has_underflowed(i)) else { return Ok(()) };
                let first = Sample::new(law, at(from));
                let found = first.fault(None).map(|fault| (at(from), fault));
                found
                    .or_else(|| first_fault(law, first, (from + 1..SAMPLES_IN_REACH).map(at)))
                    .map_or(Ok(()), refuse)
            }
            _ => Ok(()),
        }
    }
}
