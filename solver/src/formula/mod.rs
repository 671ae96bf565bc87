//! Formulas in position, time and density, for pressure laws, equilibrium speeds and sources.
//!
//! ```
//! use arz_solver::formula::{Formula, Program, Unary, Variable};
//!
//! let rho = Formula::from(Variable::Rho);
//! let p = Formula::unary(Unary::Sqrt, rho.clone() / (Formula::from(1.0) - rho)) * 8.0;
//! let program = Program::of(&[&p, &p.derivative(Variable::Rho)]);
//! assert_eq!(program.of_density(0.5), [8.0, 16.0]);
//! ```

mod algebra;
mod function;
mod program;
mod tape;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use self::function::{Binary, Unary};
pub use self::program::Program;
pub(crate) use self::tape::{BATCH, Tape};

/// What a formula may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Variable {
    /// Position.
    X,
    /// Time.
    T,
    /// Density.
    Rho,
}

/// The outermost operation of a formula, with arguments of type `A`.
#[derive(Clone, Copy, Debug)]
pub enum Node<A = Formula> {
    /// A constant.
    Number(f64),
    /// A variable.
    Variable(Variable),
    /// A function and its argument.
    Unary(Unary, A),
    /// A function and its two arguments.
    Binary(Binary, A, A),
}

/// A formula. Copies share their parts.
#[derive(Clone, Debug)]
pub struct Formula(Arc<Node>);

impl From<f64> for Formula {
    fn from(value: f64) -> Self {
        Self(Arc::new(Node::Number(value)))
    }
}

impl From<Variable> for Formula {
    fn from(variable: Variable) -> Self {
        Self(Arc::new(Node::Variable(variable)))
    }
}

impl Formula {
    /// Its outermost operation.
    pub fn node(&self) -> &Node {
        &self.0
    }

    /// Its value, if it has no variable.
    pub fn constant(&self) -> Option<f64> {
        if let Node::Number(value) = *self.0 { Some(value) } else { None }
    }

    /// The value of a formula in x and t. A part is evaluated each time that it is used, so a derivative is far
    /// faster as a [`Program`].
    pub fn at(&self, x: f64, t: f64) -> f64 {
        match self.node() {
            Node::Number(value) => *value,
            Node::Variable(variable) => [x, t, f64::NAN][*variable as usize],
            Node::Unary(function, a) => function.of(a.at(x, t)),
            Node::Binary(function, a, b) => function.of(a.at(x, t), b.at(x, t)),
        }
    }

    /// The function of one argument.
    pub fn unary(function: Unary, argument: Self) -> Self {
        match argument.constant() {
            Some(value) => function.of(value).into(),
            None => Self(Arc::new(Node::Unary(function, argument))),
        }
    }

    /// The function of two arguments.
    pub fn binary(function: Binary, left: Self, right: Self) -> Self {
        match (left.constant(), right.constant()) {
            (Some(a), Some(b)) => function.of(a, b).into(),
            _ => Self(Arc::new(Node::Binary(function, left, right))),
        }
    }
}
