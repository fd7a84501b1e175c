//! The double layer of the data, on panels as large as the data allow.
//!
//! It does not depend on the mesh, and away from corners it is as smooth as the data. So runs of fine panels
//! are merged, and the layer is projected there and restricted. A run on which it is not resolved is taken apart.

use std::ops::Range;
use std::sync::Arc;

use super::discretisation::{Discretisation, Tests};
use crate::base::{Job, Result};
use crate::far::{Field, PanelTree};
use crate::kernel::laplace::DoubleLayer;
use crate::panel::{Density, Panel};
use crate::problem::{Descent, Piecewise};
use crate::quadrature::legendre::{self, Series};
use crate::spline::End;

/// A merged panel is this many bisections above its first fine one, or fewer near the end of a span.
const LEVELS: std::ops::RangeInclusive<u16> = 3..=6;

/// The terms of the layer on a merged panel, of which the last two are taken as its error.
const TERMS: usize = 12;

/// What rounding leaves in those two, relative to the data.
const ROUNDING: f64 = 4e-15;

/// A run of fine panels, and the one panel that stands for them.
struct Run {
    fine: Range<usize>,
    panel: Panel,
}

impl Discretisation {
    /// −Kũ, as far as it matters to the tests. Where ũ is known and not zero, it is the function `data`.
    pub(super) fn double_layer(
        &self,
        job: &Job,
        trace: &Arc<Density>,
        data: Option<&Piecewise>,
        tests: Tests,
    ) -> Result<Density> {
        let panels = self.panels();
        let direct = || self.field(job, DoubleLayer, trace)?.project(job, tests);
        let Some(data) = data.filter(|_| !trace.is_zero()) else { return direct() };
        let Some(mut runs) = self.runs(trace) else { return direct() };
        let negligible = data.fidelity.scale * ROUNDING.max((-panels.precision.bits - 4.0).exp2());
        let mut layer: Vec<Option<Series>> = vec![None; runs.len()];
        // The second pass has only fine panels left to do.
        while layer.contains(&None) {
            let coarse = Arc::new(PanelTree::new(
                panels.replaced_by(runs.iter().map(|run| run.panel.clone()).collect()),
            ));
            let density = Density::from_fn(job, runs.len(), |index| match &runs[index] {
                Run { fine, .. } if fine.len() == 1 => Series::from_slice(&trace[fine.start]),
                Run { panel, .. } => data.restrict(panel.span, panel.cell, &mut Descent::default()),
            })?;
            let wanted = |index: usize| match &runs[index].fine {
                _ if layer[index].is_some() => (0, 0),
                fine if fine.len() == 1 => tests(fine.start),
                _ => (TERMS, TERMS - 1),
            };
            let found = <Field>::new(job, &coarse, &[(Arc::new(DoubleLayer), &Arc::new(density))])?
                .project(job, wanted)?;
            let mut next = (Vec::new(), Vec::new());
            for (index, (run, known)) in runs.into_iter().zip(layer).enumerate() {
                let series = if run.fine.len() == 1 {
                    &found[index]
                } else {
                    legendre::trimmed(&found[index], 0.1 * negligible)
                };
                if run.fine.len() == 1 || legendre::trimmed(series, negligible).len() <= TERMS - 2 {
                    next.extend([(run, known.or_else(|| Some(Series::from_slice(series))))]);
                } else {
                    next.extend(
                        run.fine.map(|panel| {
                            (Run { fine: panel..panel + 1, panel: panels[panel].clone() }, None)
                        }),
                    );
                }
            }
            (runs, layer) = next;
        }
        let series = job.flat_map(runs.len(), 16, |range| {
            let mut restricted = Vec::new();
            let mut descent = Descent::default();
            for (Run { fine, panel }, series) in runs[range.clone()].iter().zip(layer[range].iter().flatten())
            {
                descent.start(panel.span, panel.cell, series);
                restricted
                    .extend(panels[fine.clone()].iter().map(|own| descent.to(own.cell, 1e-3 * negligible)));
            }
            restricted
        })?;
        Ok(Density::new(series))
    }

    /// All panels in runs, unless too few of them merge to make that worthwhile.
    fn runs(&self, trace: &Density) -> Option<Vec<Run>> {
        let panels = self.panels();
        let mut runs = Vec::new();
        let mut next = 0;
        while let Some(first) = panels.get(next) {
            let pieces = &self.model.pieces[first.span];
            let piece = pieces.get(pieces.partition_point(|piece| piece.precedes(first.cell)));
            let merge = |levels: u16| {
                let cell = first.cell.ancestor(first.cell.level().checked_sub(levels)?);
                let inside = |panel: &Panel| panel.span == first.span && cell.contains(panel.cell);
                let suits = !End::BOTH.into_iter().any(|end| cell.touches(end))
                    && piece.is_none_or(|piece| piece.contains(cell))
                    && !inside(&panels[next - 1]);
                let fine =
                    next..next + panels[next..].iter().take_while(|panel| suits && inside(panel)).count();
                Some(Run { panel: (fine.len() >= 4).then(|| panels.merged(fine.clone(), cell))??, fine })
            };
            let is_data = !trace[next].is_empty() && !self.role(next).is_natural();
            let merged = LEVELS.rev().filter(|_| is_data).find_map(merge);
            let run = merged.unwrap_or_else(|| Run { fine: next..next + 1, panel: first.clone() });
            next = run.fine.end;
            runs.push(run);
            if 3 * runs.len() > panels.len() {
                return None;
            }
        }
        Some(runs)
    }
}
