//! `mixloc manova`.

mod columns;
mod linear;
mod one_way;
mod request;
mod rows;

pub use request::{Manova, Modelled};

use crate::{error::Result, notes::Analysis, reading::Source, request::Request, session::Session};

impl Request for Manova {
    type Input = Source;
    type Output = Modelled;

    fn run(&self, source: Source, session: &Session) -> Result<Analysis<Self::Output>> {
        session.attend(|job| {
            let options = self.checked(job)?;
            let input = self.common.open(&source, job)?;
            let (result, mut notes) = if self.unequal {
                one_way::unequal(self, input, &options)?
            } else if self.is_simple() {
                one_way::simple(self, input, &options)?
            } else {
                linear::analyse(self, input, &options)?
            };
            notes.warn(match &result {
                Modelled::Simple { manova, .. } => &manova.warnings,
                Modelled::Linear(model) => &model.warnings,
                Modelled::Unequal(test) => &test.warnings,
            });
            Ok(Analysis::new(result, notes))
        })
    }
}
