//! Derivatives against differences, and the vector form against the scalar one, for every function.

use super::*;
use crate::simd::scalar;

/// Each function, of arguments that vary and lie in its domain at 0.3.
fn samples() -> Vec<Formula> {
    use Binary::{Add, Divide, Max, Min, Modulo, Multiply, Power, Subtract};
    use Unary::{
        Abs, Acos, Asin, Atan, Cos, Cosh, Exp, Floor, Ln, Log10, Negate, Sin, Sinh, Sqrt, Step, Tan, Tanh,
    };
    let rho = Formula::from(Variable::Rho);
    let (a, b) = (rho.clone() * rho.clone() * 3.0 + 0.4, (Formula::from(1.0) - rho * 2.0) / 1.5);
    let unary =
        [Negate, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Exp, Ln, Log10, Sqrt, Abs, Floor, Step];
    let mut all: Vec<Formula> = unary.map(|function| Formula::unary(function, a.clone())).into();
    all.push(Formula::unary(Abs, -a.clone()));
    for function in [Add, Subtract, Multiply, Divide, Power, Min, Max, Modulo] {
        let pairs = [(&a, &b), (&b, &a), (&a, &0.2.into()), (&0.9.into(), &b)];
        all.extend(pairs.map(|(a, b)| Formula::binary(function, a.clone(), b.clone())));
    }
    all.extend([-3.0, -1.5, -0.1, 0.5, 2.0, 2.5, 7.0, 70.0].map(|exponent| a.clone().pow(exponent)));
    all.push((-a).pow(3.0));
    all
}

#[test]
fn derivatives_agree_with_differences() {
    for formula in samples() {
        let program = Program::of(&[&formula, &formula.derivative(Variable::Rho)]);
        let ([[below], [above]], [_, slope]) =
            ([0.3 - 1e-6, 0.3 + 1e-6].map(|rho| program.of_density(rho)), program.of_density(0.3));
        assert!((slope - (above - below) / 2e-6).abs() <= 1e-7 * slope.abs(), "{slope} for {formula:?}");
    }
}

#[test]
fn the_tape_agrees_with_the_program_and_the_tree() {
    for formula in samples() {
        let program = Program::of(&[&formula, &formula.derivative(Variable::Rho)]);
        let (mut value, mut slope) = ([scalar(0.3)], [scalar(0.0)]);
        Tape::new(&program, 2).run(&mut value, &mut slope);
        let expected: [f64; 2] = program.of_density(0.3);
        assert_eq!(formula.with(Variable::Rho, &Variable::T.into()).at(0.0, 0.3), expected[0]);
        for (found, expected) in [value[0].0, slope[0].0].into_iter().zip(expected) {
            assert!((found - expected).abs() <= 3e-14 * expected.abs(), "{found}, {expected}: {formula:?}");
        }
    }
}

#[test]
fn shared_parts_keep_a_derivative_small() {
    let nested =
        (0..60).fold(Formula::from(Variable::Rho), |inner, _| Formula::unary(Unary::Sin, inner.pow(2.0)));
    assert!(Program::of(&[&nested.derivative(Variable::Rho).derivative(Variable::Rho)]).steps().len() < 1500);
}
