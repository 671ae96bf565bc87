//! Formulas as one list of steps, in which nothing is computed twice.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use super::{Formula, Node};

/// The values of this many steps are kept on the stack.
const SHORT: usize = 48;

/// Several formulas, ready to be evaluated or printed. Programs of the same formulas are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Program {
    steps: Vec<Node<usize>>,
    outputs: Vec<usize>,
}

impl Node<usize> {
    fn bits(&self) -> [u64; 4] {
        match *self {
            Self::Number(value) => [0, value.to_bits(), 0, 0],
            Self::Variable(variable) => [1, variable as u64, 0, 0],
            Self::Unary(function, a) => [2, function as u64, a as u64, 0],
            Self::Binary(function, a, b) => [3, function as u64, a as u64, b as u64],
        }
    }
}

impl PartialEq for Node<usize> {
    fn eq(&self, other: &Self) -> bool {
        self.bits() == other.bits()
    }
}

impl Eq for Node<usize> {}

impl Hash for Node<usize> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bits().hash(state);
    }
}

impl Program {
    /// The program whose outputs are these formulas.
    pub fn of(formulas: &[&Formula]) -> Self {
        let (mut steps, mut places, mut seen) = (Vec::new(), HashMap::new(), HashMap::new());
        let mut place = |_: &Formula, step: Node<usize>| {
            *places.entry(step).or_insert_with(|| {
                steps.push(step);
                steps.len() - 1
            })
        };
        let outputs = formulas.iter().map(|formula| formula.fold(&mut seen, &mut place)).collect();
        Self { steps, outputs }
    }

    /// The steps in order. Each names its arguments by their places in this list.
    pub fn steps(&self) -> &[Node<usize>] {
        &self.steps
    }

    /// The step that gives each output.
    pub fn outputs(&self) -> &[usize] {
        &self.outputs
    }

    /// The first `N` outputs of formulas in x and t.
    ///
    /// # Panics
    ///
    /// If there are fewer.
    pub fn at<const N: usize>(&self, x: f64, t: f64) -> [f64; N] {
        self.evaluate([x, t, f64::NAN])
    }

    /// The same for formulas in ρ.
    pub fn of_density<const N: usize>(&self, rho: f64) -> [f64; N] {
        self.evaluate([f64::NAN, f64::NAN, rho])
    }

    fn evaluate<const N: usize>(&self, variables: [f64; 3]) -> [f64; N] {
        // An output needs no step after its own.
        let count = self.outputs[..N].iter().max().map_or(0, |last| last + 1);
        let (mut short, mut long) = ([0.0; SHORT], Vec::new());
        long.resize(if count > SHORT { count } else { 0 }, 0.0);
        let values = if count > SHORT { &mut long[..] } else { &mut short[..] };
        for (index, step) in self.steps[..count].iter().enumerate() {
            values[index] = match *step {
                Node::Number(value) => value,
                Node::Variable(variable) => variables[variable as usize],
                Node::Unary(function, a) => function.of(values[a]),
                Node::Binary(function, a, b) => function.of(values[a], values[b]),
            };
        }
        std::array::from_fn(|output| values[self.outputs[output]])
    }
}
