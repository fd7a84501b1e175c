//! Layer potentials of Laplace's equation on panels: near field, far field, matrices and fields.
//!
//! With G(z, y) = −log(|z − y| / L) / 2π, a flux measure σ dt and a trace u have the potential
//! w = Sσ − Du = −Re F / 2π, where F(z) = ∫ (σ − i u′) log((z − y) / L) dt and u′ is taken along the
//! tangent that has the normal on its right. L is twice the diameter, which makes V definite.

mod assembly;
mod expansion;
mod far;
mod field;
mod functions;
mod leaves;
mod matrix;
mod moments;
mod panels;
mod proximity;
mod source;
mod stretch;
mod strip;
mod swap;
mod testing;
mod tree;

pub(crate) use assembly::{Site, Unknowns};
pub(crate) use expansion::{Expansion, coupling};
pub(crate) use field::{Field, PointTree, Sites};
pub(crate) use functions::{Density, Family, NO_UNKNOWN, Shapes};
pub(crate) use matrix::Matrix;
pub(crate) use panels::{Panel, Panels, Precision};
pub(crate) use proximity::Foot;
pub(crate) use tree::{Disc, Tree};

pub(crate) use crate::quadrature::legendre::Series;

/// What a density on a panel does at a target z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kernel {
    /// Sσ, for each column.
    Single,
    /// −Du, for each column. On the boundary it is the principal value.
    Double,
    /// The two components of ∇w, from the two columns σ and −u′.
    Gradient,
}

#[cfg(test)]
mod tests;
