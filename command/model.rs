//! A case as the library's problem. That stays in the drawing's unit and has k as the user gave it, so the data are converted.

use std::collections::BTreeSet;

use igabem::{Condition as Given, FlawKind, Problem};

use crate::case::{Case, Condition, Located, Material, Place, Point, Property};
use crate::failure::{Result, at, require};
use crate::mechanics;
use crate::physics::Physics;
use crate::section::{Section, curves_of, name_point};

/// An entry of the case, and what it names.
pub struct Chosen<'a, T> {
    pub entry: &'a Located<T>,
    pub label: String,
    /// Its regions, or its curves.
    pub members: Vec<usize>,
    /// Its regions, or its edges.
    pub extent: BTreeSet<usize>,
}

pub struct Model<'a> {
    pub section: &'a Section,
    pub physics: Physics,
    pub problem: Problem,
    /// Each wins over those before it.
    pub materials: Vec<Chosen<'a, Material>>,
    pub conditions: Vec<Chosen<'a, Condition>>,
    /// For each region that has a material, its k and the entry that gave it, if one did.
    pub fill: Vec<Option<([f64; 3], Option<usize>)>>,
}

const VACUUM: ([f64; 3], Option<usize>) = ([1.0, 0.0, 1.0], None);

/// Adds a choice after all others, but before those that lie within it.
fn rank<'a, T>(all: &mut Vec<Chosen<'a, T>>, own: Chosen<'a, T>) {
    let is_within =
        |other: &Chosen<T>| other.extent.len() < own.extent.len() && other.extent.is_subset(&own.extent);
    all.insert(all.iter().position(is_within).unwrap_or(all.len()), own);
}

fn label(place: Option<&Located<Place>>, rest: &str) -> String {
    place.map_or_else(|| rest.into(), |place| place.to_string())
}

impl<'a> Model<'a> {
    pub fn new(case: &'a Case, section: &'a Section) -> Result<Self> {
        let geometry = &section.geometry;
        let physics = case.physics;
        mechanics::check_keys(case)?;
        let mut model = Self {
            section,
            physics,
            problem: if physics.is_mechanical() {
                mechanics::problem(case, section)?
            } else {
                Problem::diffusion(geometry)
            },
            materials: Vec::new(),
            conditions: Vec::new(),
            fill: vec![physics.has_vacuum().then_some(VACUUM); geometry.region_count()],
        };
        // The outline of a single body bounds the field. Separate bodies have a field between them.
        let outer =
            Vec::from_iter(section.edges.iter().filter(|edge| edge.regions.contains(&0)).flat_map(curves_of));
        if section.pieces(&outer).len() == 1 && geometry.region_count() > 1 && case.applied_field.is_none() {
            model.fill[0] = None;
        }
        for entry in &case.materials {
            let members = section.regions(entry.place.as_ref())?;
            let label = label(entry.place.as_ref(), "other regions");
            rank(
                &mut model.materials,
                Chosen { entry, label, extent: members.iter().copied().collect(), members },
            );
        }
        if physics.is_mechanical() { mechanics::set_materials(&mut model) } else { model.set_materials() }?;
        for entry in &case.conditions {
            let (members, extent) = match &entry.place {
                Some(place) => {
                    section.curves(place).map(|curves| (curves.clone(), section.edges_of(&curves)))?
                }
                None => ((0..geometry.curve_count()).collect(), (0..section.edges.len()).collect()),
            };
            rank(
                &mut model.conditions,
                Chosen { entry, label: label(entry.place.as_ref(), "other curves"), members, extent },
            );
        }
        for Chosen { entry, members, .. } in &model.conditions {
            let partners =
                entry.periodic.iter().chain(&entry.antiperiodic).map(|place| section.curves(place));
            let partners = partners.collect::<Result<Vec<_>>>()?;
            let curves = entry.place.is_some().then_some(&members[..]);
            at(&entry.origin, || match physics.is_mechanical() {
                true => mechanics::set_condition(&mut model.problem, section, entry, curves),
                false => set_condition(&mut model.problem, (section, physics), entry, curves, &partners),
            })?;
        }
        // A condition that later ones have replaced everywhere is no more.
        let mut taken = [BTreeSet::new(), BTreeSet::new()];
        for index in (0..model.conditions.len()).rev() {
            let Chosen { entry, extent, .. } = &model.conditions[index];
            let taken = &mut taken[usize::from(entry.place.is_some())];
            if !extent.is_empty() && extent.is_subset(taken) {
                model.conditions.remove(index);
            } else {
                taken.extend(extent);
            }
        }
        if let Some(field) = case.applied_field {
            let metres = at("the applied field", || section.metres())?;
            model.problem.set_applied_field(physics.gradient(field).map(|own| own * metres))?;
        }
        Ok(model)
    }

    fn set_materials(&mut self) -> Result<()> {
        let Self { section, physics, ref mut problem, ref mut fill, .. } = *self;
        let wanted = physics.property();
        problem.set_material(
            Some(&Vec::from_iter((0..fill.len()).filter(|&region| fill[region].is_some()))),
            1.0,
        )?;
        for (index, Chosen { entry, members, .. }) in self.materials.iter().enumerate() {
            at(&entry.origin, || {
                let keys = [
                    ("permittivity", entry.permittivity),
                    ("permeability", entry.permeability),
                    ("conductivity", entry.conductivity),
                ];
                for (key, property) in keys.into_iter().filter_map(|(key, own)| Some((key, own?))) {
                    require!(key == wanted, "this physics takes a {wanted}, and no {key}");
                    require!(!entry.void, "a void has no {key}");
                    let k = physics.tensor(match property {
                        Property::Isotropic(own) => [own, 0.0, own],
                        Property::Tensor(own) => own,
                    });
                    require!(k[0] > 0.0 && k[0].is_finite(), "the {key} must be positive");
                    problem.set_anisotropic(Some(members), k)?;
                    members.iter().for_each(|&region| fill[region] = Some((k, Some(index))));
                }
                if entry.void {
                    problem.set_void(Some(members))?;
                    members.iter().for_each(|&region| fill[region] = None);
                }
                Ok(())
            })?;
        }
        require!(fill.iter().any(Option::is_some), "no region has a material: give one with --material");
        (0..self.materials.len()).try_for_each(|index| {
            at(&self.materials[index].entry.origin, || self.set_sources(index, section))
        })
    }

    /// The regions of a material's entry in which no later one has a material of its own.
    pub fn own_regions(&self, index: usize) -> Vec<usize> {
        let own = &self.materials[index];
        let is_own = |&region: &usize| {
            self.fill[region].is_some_and(|(_, giver)| {
                giver.is_none_or(|giver| giver <= index || self.materials[giver].extent == own.extent)
            })
        };
        own.members.iter().copied().filter(is_own).collect()
    }

    /// The label and the regions of each material that has any, unless it is unbounded.
    pub fn bounded_materials(&self) -> impl Iterator<Item = (&str, Vec<usize>)> {
        let mut seen = BTreeSet::new();
        let all =
            self.materials.iter().enumerate().map(|(index, own)| (&*own.label, self.own_regions(index)));
        all.filter(move |(label, regions)| {
            !regions.is_empty() && !regions.contains(&0) && seen.insert(*label)
        })
    }

    /// Where a probe is read, and its distance from the curves. One that misses a curve by a few typed digits is put on it.
    pub fn place_probe(&self, probe: Point) -> Result<(Point, Option<f64>)> {
        let geometry = &self.section.geometry;
        let [x0, y0, x1, y1] = geometry.bounds();
        let reach = 1e-9 * (x1 - x0).hypot(y1 - y0);
        let nearest = geometry.nearest(probe)?.xy;
        let clearance = (nearest[0] - probe[0]).hypot(nearest[1] - probe[1]);
        let has_material =
            |point: Point| geometry.region_at(point).is_ok_and(|region| self.fill[region].is_some());
        let mut around = (0..360).map(|degree| f64::from(degree).to_radians().sin_cos());
        let is_beside = clearance <= reach
            && around.any(|(y, x)| has_material([nearest[0] + reach * x, nearest[1] + reach * y]));
        require!(is_beside || has_material(probe), "the probe at {} is in no material", name_point(probe));
        Ok((if has_material(probe) { probe } else { nearest }, (clearance > reach).then_some(clearance)))
    }

    fn set_sources(&mut self, index: usize, section: &Section) -> Result<()> {
        let Material { source, total_source, polarisation, remanence, loss_tangent, .. } =
            **self.materials[index].entry;
        let scale = self.physics.terms().scale;
        let regions = self.own_regions(index);
        let has_any = source.or(total_source).is_some() || polarisation.or(remanence).is_some();
        require!(!has_any || !regions.is_empty(), "a source needs a material, and there is none there");
        require!(source.and(total_source).is_none(), "give source or total_source, and not both");
        require!(
            polarisation.is_none() || self.physics == Physics::Electrostatic,
            "only electrostatics has a polarisation"
        );
        require!(
            remanence.is_none() || self.physics == Physics::Magnetostatic,
            "only magnetostatics has a remanence"
        );
        if let Some(tangent) = loss_tangent {
            self.problem.set_loss_tangent(Some(&regions), tangent)?;
        }
        if let Some(density) = source {
            self.problem.set_source(Some(&regions), density * section.metres()?.powi(2) / scale)?;
        }
        if let Some(total) = total_source {
            self.problem.set_source(Some(&regions), total / self.area(&regions)? / scale)?;
        }
        if let Some(vector) = polarisation {
            let metres = section.metres()?;
            self.problem.set_polarisation(Some(&regions), vector.map(|own| own * metres / scale))?;
        }
        for (region, vector) in regions.iter().filter_map(|&region| Some((region, remanence?))) {
            let ([xx, xy, yy], _) = self.fill[region].unwrap_or_default();
            let [x, y] = self.physics.gradient(vector);
            let metres = section.metres()?;
            self.problem.set_polarisation(
                Some(&[region]),
                [xx * x + xy * y, xy * x + yy * y].map(|own| own * metres),
            )?;
        }
        Ok(())
    }

    /// The curves of a condition with those of the later ones that overlap it, and the latter alone.
    pub fn with_later(&self, index: usize) -> (Vec<usize>, Vec<usize>) {
        let own = &self.conditions[index];
        let later =
            self.conditions[index + 1..].iter().filter(|other| !other.extent.is_disjoint(&own.extent));
        let taken = Vec::from_iter(later.flat_map(|other| other.members.iter().copied()));
        (Vec::from_iter(BTreeSet::from_iter(own.members.iter().chain(&taken).copied())), taken)
    }

    pub fn area(&self, regions: &[usize]) -> Result<f64> {
        regions.iter().map(|&region| Ok(self.section.geometry.region(region)?.area)).sum()
    }

    /// The edges that have a condition. `conductors` are curves that have one besides the case's.
    fn held(&self, conductors: &[usize]) -> Result<BTreeSet<usize>> {
        let mut held = self.section.edges_of(conductors);
        for Chosen { entry, extent, .. } in self.conditions.iter().filter(|own| own.entry.place.is_some()) {
            held.extend(extent);
            for partner in entry.periodic.iter().chain(&entry.antiperiodic) {
                held.extend(self.section.edges_of(&self.section.curves(partner)?));
            }
        }
        Ok(held)
    }

    /// For each edge of the outline, whether it keeps the field from the vacuum outside only for want of a condition.
    fn walls(&self, held: &BTreeSet<usize>) -> Vec<bool> {
        let is_guess = self.physics.has_vacuum()
            && self.fill[0].is_none()
            && !self.materials.iter().any(|own| own.extent.contains(&0))
            && self.conditions.iter().all(|own| own.entry.place.is_some());
        let outer = self.section.edges.iter().enumerate().filter(|own| own.1.regions.contains(&0));
        outer.map(|(edge, _)| is_guess && !held.contains(&edge)).collect()
    }

    /// Puts a body in open space, if its outline has no condition. With `is_line`, it may have conductors.
    pub fn open_up(&mut self, conductors: &[usize], is_line: bool) -> Result<()> {
        let walls = self.walls(&self.held(conductors)?);
        let is_bare_line = is_line && self.conditions.iter().all(|own| own.entry.potential.is_some());
        if walls.contains(&true) && (is_bare_line || !walls.contains(&false)) {
            self.fill[0] = Some(VACUUM);
            self.problem.set_material(Some(&[0]), 1.0)?;
        }
        Ok(())
    }

    /// What may make the answer another than the user expects.
    pub fn doubts(&self, conductors: &[usize]) -> Result<Vec<String>> {
        let Section { geometry, edges, notices, .. } = self.section;
        let mut doubts = Vec::from_iter(notices.iter().map(ToString::to_string));
        for Chosen { entry, extent, .. } in self.conditions.iter().filter(|own| own.entry.place.is_some()) {
            let has_material =
                |&edge: &usize| edges[edge].regions.iter().any(|&region| self.fill[region].is_some());
            require!(
                extent.iter().any(has_material),
                "{}: there is no material beside these curves",
                entry.origin
            );
        }
        let held = self.held(conductors)?;
        let held_curves = BTreeSet::from_iter(held.iter().flat_map(|&edge| curves_of(&edges[edge])));
        let named = BTreeSet::from_iter(self.materials.iter().flat_map(|own| &own.members));
        let mut flaws = Vec::new();
        for flaw in geometry.flaws() {
            let (place, width) = (name_point(flaw.xy), flaw.width);
            if flaw.kind == FlawKind::LooseEnd && !held_curves.contains(&flaw.curve) {
                flaws.push(format!("the loose end at {place} is {width:.2e} from the next curve: two regions may be one; see --gap"));
            } else if flaw.kind == FlawKind::Sliver && !named.contains(&geometry.region_at(flaw.xy)?) {
                flaws.push(format!(
                    "the sliver at {place} is {width:.2e} wide, and was given no material; see --gap"
                ));
            }
        }
        doubts.extend(flaws.iter().take(3).cloned());
        doubts.extend(
            (flaws.len() > 3).then(|| format!("`igabem inspect` lists {} more such flaws", flaws.len() - 3)),
        );

        let bare = Vec::from_iter(
            (1..self.fill.len()).filter(|region| self.fill[*region].is_none() && !named.contains(region)),
        );
        if let Some(&first) = bare.first() {
            let place = name_point(geometry.region(first)?.inner_point);
            doubts.push(format!(
                "{} regions were given no material, and are holes; the first is at {place}",
                bare.len()
            ));
        }
        if self.walls(&held).contains(&true) {
            doubts.push(
                "no field leaves the outline where it has no condition; --outside 1 puts it in open space"
                    .into(),
            );
        }
        Ok(doubts)
    }
}

fn set_condition(
    problem: &mut Problem,
    (section, physics): (&Section, Physics),
    entry: &Condition,
    curves: Option<&[usize]>,
    partners: &[Vec<usize>],
) -> Result<()> {
    let Condition { potential, flux, convection, floating, contact, jump, .. } = *entry;
    let kinds = [potential, flux, convection.map(|own| own[0]), floating, contact].iter().flatten().count()
        + partners.len();
    require!(
        kinds == 1,
        "a condition takes one of potential, flux, convection, floating, contact, periodic and antiperiodic"
    );
    require!(jump.is_none() || !partners.is_empty(), "only periodic sides take a jump");
    require!(!convection.is_some_and(|own| own[0] < 0.0), "the coefficient of transfer must not be negative");
    require!(!contact.is_some_and(|own| own < 0.0), "the contact's resistance must not be negative");
    let scale = physics.terms().scale;
    // From SI per area to the problem's per length of the drawing.
    let per_area = |value: f64| {
        Ok::<_, crate::failure::Failure>(if value == 0.0 { 0.0 } else { value * section.metres()? / scale })
    };
    if let Some(value) = potential {
        problem.set(curves, Given::Dirichlet(value.into()))?;
    } else if let Some(value) = flux {
        problem.set(curves, Given::Neumann(per_area(value)?.into()))?;
    } else if let Some([transfer, ambient]) = convection {
        problem.set(curves, Given::Robin(per_area(transfer)?, per_area(transfer * ambient)?.into()))?;
    } else if let Some(total) = floating {
        problem.set(curves, Given::Floating(total / scale))?;
    } else if let Some(resistance) = contact {
        problem.set_contact(curves, resistance / per_area(1.0)?)?;
    } else {
        require!(curves.is_some(), "periodic sides need a `where`");
        let sign = if entry.periodic.is_some() { 1.0 } else { -1.0 };
        problem.set_periodic(curves.unwrap_or_default(), &partners[0], sign, jump.unwrap_or(0.0))?;
    }
    Ok(())
}
