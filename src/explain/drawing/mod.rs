//! The final tree as a picture for a report.

pub mod dot;
mod layout;
pub mod svg;

use super::coding::{Coding, Model};
use super::picture::Picture;
use super::request::Direction;
use super::static_steps::Steps;
use super::{adaptive_steps, wording};

fn final_picture(coding: &Coding) -> Picture {
    match &coding.model {
        Model::Static(code) => Steps::of(coding, code).picture,
        Model::Adaptive(rule) => match adaptive_steps::by_symbol(coding, *rule).last() {
            Some(steps) => steps.after,
            None => adaptive_steps::first_picture(coding, *rule),
        },
    }
}

fn title(coding: &Coding) -> String {
    match coding.direction {
        Direction::Build => wording::title(coding),
        _ => format!("{}, after {}", wording::title(coding), wording::counted(coding.message.len(), "symbol")),
    }
}
