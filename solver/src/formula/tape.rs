//! A program in ρ, evaluated over vectors.
//!
//! Each operation runs over a batch of vectors, which shares the cost of choosing it. Sums and products with
//! constants are no operations: they fold into the operands of the next one.

use std::cell::RefCell;

use super::{Binary, Node, Program, Unary};
use crate::simd::{Lanes, Row, math};

/// The most vectors in one call.
pub(crate) const BATCH: usize = 8;
/// Whole powers up to this one are products.
const LARGEST_PRODUCT: f64 = 64.0;

/// `factor` times the value in a slot, plus `term`. Slot 0 holds ρ, and slot n the result of operation n − 1.
#[derive(Clone, Copy, Debug)]
struct Operand {
    slot: usize,
    factor: f64,
    term: f64,
}

impl Operand {
    const fn of(slot: usize) -> Self {
        Self { slot, factor: 1.0, term: 0.0 }
    }

    const fn number(term: f64) -> Self {
        Self { slot: 0, factor: 0.0, term }
    }

    fn constant(self) -> Option<f64> {
        (self.factor == 0.0).then_some(self.term)
    }

    fn scaled(self, by: f64, plus: f64) -> Self {
        Self { slot: self.slot, factor: self.factor * by, term: self.term * by + plus }
    }

    #[inline(always)]
    fn apply<V: Lanes>(self, value: V) -> V {
        value.times_plus(self.factor, value.splat(self.term))
    }
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Unary(Unary),
    Binary(Binary),
    /// To a constant power that is not whole.
    Power(f64),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tape {
    operations: Vec<(Operation, [Operand; 2])>,
    outputs: Vec<Operand>,
}

thread_local! {
    static SLOTS: RefCell<Vec<[Row; BATCH]>> = const { RefCell::new(Vec::new()) };
}

impl Tape {
    /// For the first `outputs` outputs of a program.
    pub fn new(program: &Program, outputs: usize) -> Self {
        let (mut tape, mut values) = (Self::default(), Vec::<Operand>::new());
        let outputs = &program.outputs()[..outputs];
        for step in &program.steps()[..outputs.iter().max().map_or(0, |last| last + 1)] {
            values.push(match *step {
                Node::Number(value) => Operand::number(value),
                Node::Variable(_) => Operand::of(0),
                Node::Unary(Unary::Negate, a) => values[a].scaled(-1.0, 0.0),
                Node::Unary(function, a) => tape.push(Operation::Unary(function), values[a], values[a]),
                Node::Binary(function, a, b) => tape.binary(function, values[a], values[b]),
            });
        }
        tape.outputs = outputs.iter().map(|&step| values[step]).collect();
        tape
    }

    fn push(&mut self, operation: Operation, a: Operand, b: Operand) -> Operand {
        self.operations.push((operation, [a, b]));
        Operand::of(self.operations.len())
    }

    fn binary(&mut self, function: Binary, a: Operand, b: Operand) -> Operand {
        match (function, a.constant(), b.constant()) {
            (Binary::Add, _, Some(b)) => a.scaled(1.0, b),
            (Binary::Add, Some(a), _) => b.scaled(1.0, a),
            (Binary::Subtract, _, Some(b)) => a.scaled(1.0, -b),
            (Binary::Subtract, Some(a), _) => b.scaled(-1.0, a),
            (Binary::Multiply, _, Some(b)) => a.scaled(b, 0.0),
            (Binary::Multiply, Some(a), _) => b.scaled(a, 0.0),
            (Binary::Divide, _, Some(b)) => Operand { slot: a.slot, factor: a.factor / b, term: a.term / b },
            (Binary::Power, _, Some(exponent)) => self.power(a, exponent),
            _ => self.push(Operation::Binary(function), a, b),
        }
    }

    fn power(&mut self, base: Operand, exponent: f64) -> Operand {
        match exponent {
            _ if (2.0 * exponent).fract() != 0.0 => self.push(Operation::Power(exponent), base, base),
            _ if exponent.abs() > LARGEST_PRODUCT => {
                self.push(Operation::Binary(Binary::Power), base, Operand::number(exponent))
            }
            0.0 => Operand::number(1.0),
            0.5 => self.push(Operation::Unary(Unary::Sqrt), base, base),
            1.0 => base,
            ..0.0 => {
                let inverse = self.power(base, -exponent);
                self.binary(Binary::Divide, Operand::number(1.0), inverse)
            }
            _ if exponent % 2.0 == 0.0 => {
                let half = self.power(base, 0.5 * exponent);
                self.binary(Binary::Multiply, half, half)
            }
            _ => {
                let rest = if exponent.fract() == 0.0 { 1.0 } else { 0.5 };
                let (most, rest) = (self.power(base, exponent - rest), self.power(base, rest));
                self.binary(Binary::Multiply, most, rest)
            }
        }
    }

    /// Replaces each of up to [`BATCH`] densities by the first output there. Any second one goes to `second`.
    #[inline(always)]
    pub fn run<V: Lanes>(&self, values: &mut [V], second: &mut [V]) {
        match (&self.operations[..], &self.outputs[..]) {
            ([], [straight]) => {
                for value in values {
                    *value = straight.apply(*value);
                }
            }
            _ => self.interpret(values, second),
        }
    }

    #[inline(never)]
    fn interpret<V: Lanes>(&self, values: &mut [V], second: &mut [V]) {
        SLOTS.with_borrow_mut(|slots| {
            if slots.len() <= self.operations.len() {
                slots.resize(self.operations.len() + 1, Default::default());
            }
            values[0].enter(
                #[inline(always)]
                || {
                    let (zero, count) = (values[0].splat(0.0), values.len());
                    for k in 0..count {
                        values[k].store(&mut slots[0][k], 0);
                    }
                    for (index, &(operation, operands)) in self.operations.iter().enumerate() {
                        let (earlier, later) = slots.split_at_mut(index + 1);
                        operate(zero, operation, operands, earlier, &mut later[0][..count]);
                    }
                    for (output, results) in self.outputs.iter().zip([values, second]) {
                        for (result, row) in results.iter_mut().zip(&slots[output.slot]) {
                            *result = output.apply(zero.load(row, 0));
                        }
                    }
                },
            );
        });
    }
}

#[inline(always)]
fn operate<V: Lanes>(
    zero: V,
    operation: Operation,
    [first, second]: [Operand; 2],
    slots: &[[Row; BATCH]],
    results: &mut [Row],
) {
    macro_rules! each {
        (|$a:pat_param, $b:pat_param| $value:expr) => {
            for ((result, a), b) in results.iter_mut().zip(&slots[first.slot]).zip(&slots[second.slot]) {
                let ($a, $b) = (first.apply(zero.load(a, 0)), second.apply(zero.load(b, 0)));
                $value.store(result, 0);
            }
        };
    }
    match operation {
        Operation::Binary(Binary::Add) => each!(|a, b| a + b),
        Operation::Binary(Binary::Subtract) => each!(|a, b| a - b),
        Operation::Binary(Binary::Multiply) => each!(|a, b| a * b),
        Operation::Binary(Binary::Divide) => each!(|a, b| a / b),
        Operation::Binary(Binary::Min) => each!(|a, b| V::select(a.le(a), a.min(b), a)),
        Operation::Binary(Binary::Max) => each!(|a, b| V::select(a.le(a), a.max(b), a)),
        Operation::Unary(Unary::Sqrt) => each!(|a, _| a.sqrt()),
        Operation::Unary(Unary::Abs) => each!(|a, _| a.abs()),
        Operation::Unary(Unary::Exp) => each!(|a, _| math::exp(a)),
        Operation::Unary(Unary::Ln) => each!(|a, _| math::ln(a)),
        Operation::Power(exponent) => {
            let of_zero = zero.splat(if exponent > 0.0 { 0.0 } else { f64::INFINITY });
            each!(|a, _| V::select(a.abs().le(zero), of_zero, math::exp(math::ln(a).times(exponent))));
        }
        // The rest have no vector form, and go lane by lane.
        Operation::Unary(function) => each!(|a, b| by_lane(a, b, &|a, _| function.of(a))),
        Operation::Binary(function) => each!(|a, b| by_lane(a, b, &|a, b| function.of(a, b))),
    }
}

#[inline(always)]
fn by_lane<V: Lanes>(a: V, b: V, function: &dyn Fn(f64, f64) -> f64) -> V {
    let [mut first, mut second] = [Row::default(); 2];
    a.store(&mut first, 0);
    b.store(&mut second, 0);
    for lane in 0..V::WIDTH {
        first.0[lane] = function(first.0[lane], second.0[lane]);
    }
    a.load(&first, 0)
}
