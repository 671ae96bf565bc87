//! A formula as the lines of a function. A part gets a name if it is used twice, or would make a line too long.

use arz_solver::formula::{Binary, Node, Program, Unary, Variable};

use super::language::Language;
use crate::formula::Formula;

/// A line is two such parts at most, which keeps it within Fortran's 132 columns.
const LONGEST_PART: usize = 44;

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Grip {
    Signed,
    Sum,
    Product,
    Power,
    Whole,
}

#[derive(Clone)]
struct Text(String, Grip);

impl Text {
    /// With brackets, unless it holds together more tightly than this.
    fn above(&self, grip: Grip) -> String {
        if self.1 > grip { self.0.clone() } else { format!("({})", self.0) }
    }
}

fn name_of(variable: &Variable) -> &'static str {
    match variable {
        Variable::X => "x",
        Variable::T => "t",
        _ => "rho",
    }
}

fn spell(language: Language, steps: &[Node<usize>], texts: &[Text]) -> Text {
    match steps[texts.len()] {
        Node::Number(value) if value < 0.0 => Text(format!("-{}", language.number(-value)), Grip::Signed),
        Node::Number(value) => Text(language.number(value.abs()), Grip::Whole),
        Node::Variable(variable) => Text(name_of(&variable).to_owned(), Grip::Whole),
        Node::Unary(Unary::Negate, a) => Text(format!("-{}", texts[a].above(Grip::Sum)), Grip::Signed),
        Node::Unary(function, a) => Text(language.unary(function, &texts[a].0), Grip::Whole),
        Node::Binary(function, a, b) => {
            let Some(sign) = language.operator(function) else {
                return Text(language.binary(function, &texts[a].0, &texts[b].0), Grip::Whole);
            };
            // The order of the operations is kept, and with it their rounding.
            let (left, grip) = match function {
                Binary::Add | Binary::Subtract => (texts[a].0.clone(), Grip::Sum),
                Binary::Power => (texts[a].above(Grip::Power), Grip::Power),
                _ => (texts[a].above(Grip::Sum), Grip::Product),
            };
            let right = match steps[b] {
                // Fortran raises a negative number to a whole power only.
                Node::Number(power) if function == Binary::Power && power == f64::from(power as i16) => {
                    if power < 0.0 {
                        format!("({power})")
                    } else {
                        power.abs().to_string()
                    }
                }
                _ => texts[b].above(grip),
            };
            Text(format!("{left}{sign}{right}"), grip)
        }
    }
}

pub fn function(language: Language, name: &str, arguments: &[Variable], value: &Formula) -> String {
    let depends = |variable: &&Variable| {
        Program::of(&[value])
            .steps()
            .iter()
            .any(|step| matches!(step, Node::Variable(own) if own == *variable))
    };
    // A result has the shape of its arguments even if it does not depend on them.
    let shape = |variable: &Variable| Formula::binary(Binary::Multiply, 0.0.into(), (*variable).into());
    let value = arguments
        .iter()
        .filter(|variable| !depends(variable))
        .fold(value.clone(), |sum, idle| sum + shape(idle));
    let program = Program::of(&[&value]);
    let (steps, result) = (program.steps(), program.outputs()[0]);
    let mut uses = vec![0; steps.len()];
    for step in steps {
        match *step {
            Node::Unary(_, a) => uses[a] += 1,
            Node::Binary(_, a, b) => [a, b].into_iter().for_each(|argument| uses[argument] += 1),
            Node::Number(_) | Node::Variable(_) => {}
        }
    }
    let (mut texts, mut named) = (Vec::new(), Vec::new());
    for (index, step) in steps.iter().enumerate() {
        let mut text = spell(language, steps, &texts);
        let is_compound = matches!(step, Node::Unary(..) | Node::Binary(..));
        if is_compound && index != result && (uses[index] > 1 || text.0.len() > LONGEST_PART) {
            let name = format!("a{}", named.len() + 1);
            named.push((name.clone(), std::mem::replace(&mut text, Text(name, Grip::Whole)).0));
        }
        texts.push(text);
    }
    language.function(name, &arguments.iter().map(name_of).collect::<Vec<_>>(), &named, &texts[result].0)
}
