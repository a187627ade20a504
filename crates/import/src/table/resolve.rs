//! Settles the units and the positions of the blocks, or says what must be asked for.

use super::block::{Block, Role};
use super::columns::own_unit;
use super::heading::{Family, Heading, Measure};
use super::merge::Merger;
use super::offsets::Offsets;
use super::particulars::Particulars;
use super::{frame, levels, planks, stations};
use crate::{Options, Problem, Question, Report, Setting, Unit, scale};
use loftsman_lines::internal::{extent, quantile};
use loftsman_lines::{Diagnostic, DiagnosticKind};

fn headings(block: &Block, family: Family) -> Vec<&Heading> {
    block.columns.iter().map(|(heading, _)| heading).filter(|heading| heading.family == Some(family)).collect()
}

/// The unit of the bare numbers in each block.
fn units(
    blocks: &[Block],
    particulars: &Particulars,
    options: &Options,
    report: &mut Report,
) -> Result<Vec<Unit>, Question> {
    let main = blocks.iter().find(|block| block.breadths().next().is_some()).unwrap_or(&blocks[0]);
    let breadth = quantile(main.breadths().map(|quantity| quantity.value.abs()), 0.95);
    let typed = main.breadths().filter_map(|quantity| quantity.unit).nth(main.breadths().count() / 2);
    // The unit of the labels is that of the cells too, if the hull then has a ship's proportions.
    let top = headings(main, Family::Waterline)
        .into_iter()
        .filter_map(|heading| heading.number)
        .map(|numeral| numeral.quantity)
        .max_by(|a, b| a.value.total_cmp(&b.value));
    let labelled = top.and_then(|top| {
        top.unit.filter(|_| (0.2 * breadth..=3.0 * breadth).contains(&top.value) && options.units.is_none())
    });
    let declared = typed.or(own_unit(main)).or(particulars.unit).or(labelled);
    let unit = scale::unit(declared, breadth, options, report)?;
    Ok(blocks
        .iter()
        .map(|block| own_unit(block).filter(|&own| Some(own) != declared && typed.is_none()).unwrap_or(unit))
        .collect())
}

/// The blocks as one table in metres.
pub fn resolve(
    blocks: &[Block],
    particulars: &Particulars,
    given: &Options,
    report: &mut Report,
) -> Result<Offsets, Problem> {
    let mut questions = Vec::new();
    let units = units(blocks, particulars, given, report).unwrap_or_else(|question| {
        questions.push(question);
        vec![Unit::Metre; blocks.len()]
    });
    let in_metres =
        |(block, &unit): (_, &Unit)| Block::breadths(block).map(move |quantity| quantity.metres(unit).abs());
    let half_beam = quantile(blocks.iter().zip(&units).flat_map(in_metres), 0.95);
    let options = &particulars.fill(given, units[0], &needed(blocks, given), report);

    let positions =
        stations::positions(blocks, &units, half_beam, options, report).map_err(|question| questions.push(question));
    let mut all_levels: Vec<Vec<Option<f64>>> = Vec::new();
    for (block, &unit) in blocks.iter().zip(&units) {
        let [mut waterlines, mut buttocks] = [Family::Waterline, Family::Buttock].map(|family| {
            let levels = levels::levels(&headings(block, family), family, unit, half_beam, options, report);
            levels.map_err(|question| questions.push(question)).unwrap_or_default().into_iter()
        });
        let level = |(heading, _): &(Heading, _)| match heading.family? {
            Family::Waterline => waterlines.next()?,
            Family::Buttock => buttocks.next()?,
            _ => Some(0.0),
        };
        all_levels.push(block.columns.iter().map(level).collect());
    }
    for (family, setting, spacing) in [
        (Family::Waterline, Setting::WaterlineSpacing, given.waterline_spacing),
        (Family::Buttock, Setting::ButtockSpacing, given.buttock_spacing),
    ] {
        let needs_it = |block: &Block| {
            let headings = headings(block, family);
            levels::are_running(&headings, spacing)
                || headings.iter().any(|heading| heading.is_design && heading.number.is_none())
        };
        if spacing.is_some() && !blocks.iter().any(needs_it) {
            report.warn(setting.unused("the table has no lines that are only numbered"));
        }
    }
    questions.extend(design_question(blocks, &all_levels).filter(|_| options.design_waterline.is_none()));
    let Some(positions) = positions.ok().filter(|_| questions.iter().all(|question| !question.required)) else {
        questions.extend(transom_question(blocks).filter(|_| options.transom_x.is_none()));
        let mut asked = std::collections::HashSet::new();
        questions.retain(|question| asked.insert(question.setting));
        for question in questions.iter_mut().filter(|question| question.setting == Setting::WaterlineSpacing) {
            question.cause.insert_str(0, &planks::advice(blocks).unwrap_or_default());
        }
        return Err(Problem::Missing(questions));
    };
    for question in questions {
        report.warn(Diagnostic::new(DiagnosticKind::Dropped, question.cause).with_cure(question.setting.cure()));
    }

    let length = extent(positions.x.iter().flatten().flatten().copied());
    let mut merger = Merger { offsets: Offsets::default(), length, half_beam, options, contours: Vec::new() };
    for (index, block) in blocks.iter().enumerate() {
        merger.add(block, units[index], &positions.x[index], &all_levels[index], report)?;
    }
    let mut offsets = merger.offsets;
    frame::place_transom(&mut offsets, options, report);
    frame::sort(&mut offsets);
    if blocks.iter().any(|block| levels::are_running(&headings(block, Family::Waterline), options.waterline_spacing)) {
        frame::check_lowest_waterline(&offsets, report);
    }
    frame::place_contours(&mut offsets, merger.contours, &positions, report);
    frame::stand_upright(&mut offsets, options, report);
    Ok(offsets)
}

fn all_headings(blocks: &[Block]) -> impl Iterator<Item = &Heading> {
    blocks.iter().flat_map(|block| &block.columns).map(|(heading, _)| heading)
}

/// The settings that the file's own notes may supply.
fn needed(blocks: &[Block], given: &Options) -> Vec<Setting> {
    let are_running = |family: Family| blocks.iter().any(|block| levels::are_running(&headings(block, family), None));
    let are_numbered = stations::are_numbered(blocks, given);
    let has_bare_design = all_headings(blocks).any(|heading| heading.is_design && heading.number.is_none());
    let has_shares = blocks.iter().any(|block| levels::marked_draft(&headings(block, Family::Waterline)).is_some());
    let settings = [
        (Setting::Lpp, are_numbered),
        (Setting::StationSpacing, are_numbered),
        (Setting::WaterlineSpacing, are_running(Family::Waterline)),
        (Setting::ButtockSpacing, are_running(Family::Buttock)),
        (Setting::DesignWaterline, has_bare_design || has_shares),
    ];
    settings.into_iter().filter(|(_, is_needed)| *is_needed).map(|(setting, _)| setting).collect()
}

/// Why the height of the design waterline is wanted, if it is.
fn design_question(blocks: &[Block], levels: &[Vec<Option<f64>>]) -> Option<Question> {
    let gives_heights = |heading: &&Heading| match heading.family {
        Some(Family::Waterline) => !heading.is_design,
        family => family.is_some() && heading.measure == Some(Measure::Height),
    };
    let counts_from =
        |design: bool| all_headings(blocks).filter(gives_heights).any(|heading| heading.from_design == design);
    if counts_from(true) && counts_from(false) {
        let cause = "some heights count from the design waterline and others from the base";
        return Some(Question::new(Setting::DesignWaterline, cause.into()));
    }
    let lacks_height =
        |(heading, level): &(&Heading, &Option<f64>)| heading.is_design && heading.number.is_none() && level.is_none();
    let (heading, _) = all_headings(blocks).zip(levels.iter().flatten()).find(lacks_height)?;
    let cause = format!("the design waterline {:?} has no height and is left unused", heading.text);
    Some(Question { required: false, ..Question::new(Setting::DesignWaterline, cause) })
}

fn transom_question(blocks: &[Block]) -> Option<Question> {
    let mut keys = blocks.iter().flat_map(|block| &block.keys);
    let transom = keys.find(|key| key.role == Role::Transom && key.x.or(key.number).is_none())?;
    let cause = format!("the transom {:?} has no position, which will be estimated", transom.text);
    Some(Question { required: false, ..Question::new(Setting::TransomX, cause) })
}
