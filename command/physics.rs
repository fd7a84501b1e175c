//! What u and k stand for, and their SI units.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

/// In F/m and H/m, by CODATA 2022.
pub const VACUUM_PERMITTIVITY: f64 = 8.854_187_818_8e-12;
pub const VACUUM_PERMEABILITY: f64 = 4e-7 * PI * 0.999_999_999_87;

#[derive(Clone, Copy, Default, PartialEq, Deserialize, Serialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Physics {
    /// Volts and charges, with relative permittivities
    #[default]
    Electrostatic,
    /// The vector potential and currents, with relative permeabilities
    Magnetostatic,
    /// Volts and steady currents, with conductivities in S/m
    Current,
    /// Temperatures and heat flows, with conductivities in W/(m K)
    Heat,
    /// Heads and discharges, with conductivities in m/s
    Seepage,
    /// Displacements and stresses in a long body, with Young's moduli in Pa
    #[value(alias = "plane_strain")]
    #[serde(alias = "plane-strain")]
    PlaneStrain,
    /// The same in a thin plate
    #[value(alias = "plane_stress")]
    #[serde(alias = "plane-stress")]
    PlaneStress,
    /// Velocities and pressures in a slow flow, with viscosities in Pa s
    Stokes,
}

/// A name and a unit.
pub type Quantity = (&'static str, &'static str);

pub struct Terms {
    /// The SI value of k = 1.
    pub scale: f64,
    pub potential: Quantity,
    pub field: Quantity,
    pub flux: Quantity,
    /// With its share of the integral of ∇u·k∇u, if it has a meaning.
    pub energy: Option<(Quantity, f64)>,
    pub capacitance: Quantity,
}

impl Physics {
    pub fn is_mechanical(self) -> bool {
        matches!(self, Self::PlaneStrain | Self::PlaneStress | Self::Stokes)
    }

    /// The key that gives a material.
    pub fn property(self) -> &'static str {
        match self {
            Self::Electrostatic => "permittivity",
            Self::Magnetostatic => "permeability",
            Self::Current | Self::Heat | Self::Seepage => "conductivity",
            Self::PlaneStrain | Self::PlaneStress => "elastic",
            Self::Stokes => "viscosity",
        }
    }

    /// A mechanical one has none.
    pub fn terms(self) -> Terms {
        let conduction = |potential, field, flux, unit| Terms {
            scale: 1.0,
            potential,
            field,
            flux,
            energy: None,
            capacitance: ("conductance", unit),
        };
        let stored = Some((("stored energy", "J/m"), 0.5));
        match self {
            Self::Electrostatic => Terms {
                scale: VACUUM_PERMITTIVITY,
                potential: ("potential", "V"),
                field: ("electric field", "V/m"),
                flux: ("charge", "C/m"),
                energy: stored,
                capacitance: ("capacitance", "F/m"),
            },
            Self::Magnetostatic => Terms {
                scale: 1.0 / VACUUM_PERMEABILITY,
                potential: ("vector potential", "Wb/m"),
                field: ("flux density", "T"),
                flux: ("current", "A"),
                energy: stored,
                capacitance: ("inverse inductance", "m/H"),
            },
            Self::Current => Terms {
                energy: Some((("power loss", "W/m"), 1.0)),
                ..conduction(("potential", "V"), ("electric field", "V/m"), ("current in", "A/m"), "S/m")
            },
            Self::Heat => conduction(
                ("temperature", "K or °C"),
                ("temperature gradient", "K/m"),
                ("heat in", "W/m"),
                "W/(m K)",
            ),
            Self::Seepage => conduction(("head", "m"), ("head gradient", "m/m"), ("inflow", "m2/s"), "m/s"),
            Self::PlaneStrain | Self::PlaneStress | Self::Stokes => unreachable!("it has no potential"),
        }
    }

    /// Whether there is a field where there is no material.
    pub fn has_vacuum(self) -> bool {
        matches!(self, Self::Electrostatic | Self::Magnetostatic)
    }

    /// The field that goes with a gradient of u.
    pub fn field(self, [x, y]: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Electrostatic | Self::Current => [-x, -y],
            Self::Magnetostatic => [y, -x],
            _ => [x, y],
        }
    }

    /// The gradient of u that goes with a field. Four of those turns make a whole one.
    pub fn gradient(self, field: [f64; 2]) -> [f64; 2] {
        (0..3).fold(field, |own, _| self.field(own))
    }

    /// The tensor k of a material whose property has these entries xx, xy and yy.
    pub fn tensor(self, property @ [xx, xy, yy]: [f64; 3]) -> [f64; 3] {
        property.map(|entry| if self == Self::Magnetostatic { entry / (xx * yy - xy * xy) } else { entry })
    }
}
