//! Arithmetic on formulas, substitution, and derivatives.

use std::collections::HashMap;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Binary, Formula, Node, Unary, Variable};

/// The function of two formulas, without the zeros and ones that derivatives are full of.
fn simplest(function: Binary, a: Formula, b: Formula) -> Formula {
    match (function, a.constant(), b.constant()) {
        (Binary::Add, Some(0.0), _) | (Binary::Multiply, Some(1.0), _) | (Binary::Multiply, _, Some(0.0)) => {
            b
        }
        (Binary::Add | Binary::Subtract, _, Some(0.0))
        | (Binary::Multiply | Binary::Divide | Binary::Power, _, Some(1.0))
        | (Binary::Multiply | Binary::Divide, Some(0.0), _) => a,
        (Binary::Subtract, Some(0.0), _) => -b,
        (Binary::Power, _, Some(0.0)) => 1.0.into(),
        _ => Formula::binary(function, a, b),
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $function:ident),*) => {$(
        impl<T: Into<Self>> $operator<T> for Formula {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                simplest(Binary::$function, self, other.into())
            }
        }
    )*};
}
operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

impl Neg for Formula {
    type Output = Self;

    fn neg(self) -> Self {
        Self::unary(Unary::Negate, self)
    }
}

impl Formula {
    /// It, to this power.
    pub fn pow(self, exponent: impl Into<Self>) -> Self {
        simplest(Binary::Power, self, exponent.into())
    }

    /// The formula with `value` in place of a variable.
    pub fn with(&self, variable: Variable, value: &Self) -> Self {
        self.fold(&mut HashMap::new(), &mut |part, new: Node| match new {
            Node::Variable(own) if own == variable => value.clone(),
            Node::Number(_) | Node::Variable(_) => part.clone(),
            Node::Unary(function, a) => Self::unary(function, a),
            Node::Binary(function, a, b) => Self::binary(function, a, b),
        })
    }

    /// Its derivative. At a kink that is one of the two sides, or their mean; jumps are passed over.
    pub fn derivative(&self, variable: Variable) -> Self {
        self.fold(&mut HashMap::new(), &mut |part, slopes: Node| match (part.node(), slopes) {
            (Node::Unary(function, a), Node::Unary(_, da)) => {
                unary_slope(*function, part.clone(), a.clone(), da)
            }
            (Node::Binary(function, a, b), Node::Binary(_, da, db)) => {
                binary_slope(*function, part.clone(), [a.clone(), b.clone()], [da, db])
            }
            (node, _) => f64::from(matches!(node, Node::Variable(own) if *own == variable)).into(),
        })
    }

    /// Makes a value of each part from those of its arguments. A shared part is visited once.
    pub(super) fn fold<T: Clone>(
        &self,
        seen: &mut HashMap<*const Node, T>,
        make: &mut impl FnMut(&Self, Node<T>) -> T,
    ) -> T {
        let mut open = vec![(self, false)];
        while let Some((part, ready)) = open.pop() {
            if seen.contains_key(&part.address()) {
                continue;
            }
            if !ready {
                open.push((part, true));
                match part.node() {
                    Node::Unary(_, a) => open.push((a, false)),
                    Node::Binary(_, a, b) => open.extend([(b, false), (a, false)]),
                    _ => {}
                }
                continue;
            }
            let of = |argument: &Self| seen[&argument.address()].clone();
            let arguments = match part.node() {
                Node::Number(value) => Node::Number(*value),
                Node::Variable(variable) => Node::Variable(*variable),
                Node::Unary(function, a) => Node::Unary(*function, of(a)),
                Node::Binary(function, a, b) => Node::Binary(*function, of(a), of(b)),
            };
            seen.insert(part.address(), make(part, arguments));
        }
        seen[&self.address()].clone()
    }

    fn address(&self) -> *const Node {
        self.node()
    }
}

/// The derivative of `value`, which is the function of `a`.
fn unary_slope(function: Unary, value: Formula, a: Formula, da: Formula) -> Formula {
    let (call, one) = (Formula::unary, Formula::from(1.0));
    match function {
        Unary::Negate => -da,
        Unary::Sin => da * call(Unary::Cos, a),
        Unary::Cos => -da * call(Unary::Sin, a),
        Unary::Tan => da * (one + value.pow(2.0)),
        Unary::Asin => da / call(Unary::Sqrt, one - a.pow(2.0)),
        Unary::Acos => -da / call(Unary::Sqrt, one - a.pow(2.0)),
        Unary::Atan => da / (one + a.pow(2.0)),
        Unary::Sinh => da * call(Unary::Cosh, a),
        Unary::Cosh => da * call(Unary::Sinh, a),
        // 1 − tanh² would cancel to nothing far from 0.
        Unary::Tanh => da * call(Unary::Cosh, a).pow(-2.0),
        Unary::Exp => da * value,
        Unary::Ln => da / a,
        Unary::Log10 => da / (a * std::f64::consts::LN_10),
        Unary::Sqrt => da / (value * 2.0),
        Unary::Abs => da * (call(Unary::Step, a.clone()) - call(Unary::Step, -a)),
        Unary::Floor | Unary::Step => 0.0.into(),
    }
}

fn binary_slope(function: Binary, value: Formula, [a, b]: [Formula; 2], [da, db]: [Formula; 2]) -> Formula {
    match function {
        Binary::Add => da + db,
        Binary::Subtract => da - db,
        Binary::Multiply => da * b + a * db,
        Binary::Divide => (da - value * db) / b,
        Binary::Power => {
            let by_exponent = db * value * Formula::unary(Unary::Ln, a.clone());
            da * b.clone() * a.pow(b - 1.0) + by_exponent
        }
        Binary::Min | Binary::Max => {
            let first = Formula::unary(Unary::Step, if function == Binary::Min { b - a } else { a - b });
            da * first.clone() + db * (Formula::from(1.0) - first)
        }
        Binary::Modulo => da - db * (a - value) / b,
    }
}
