use crate::scale::{figure, round_up};
use crate::scene::Quantity;
use loftsman_analysis::{Limits, Seam};
use std::io::{self, Write};

/// The plot's area inside a drawing of 540 by 210.
const LEFT: f64 = 64.0;
const RIGHT: f64 = 520.0;
const TOP: f64 = 26.0;
const BOTTOM: f64 = 170.0;
/// The axis reaches at least this fraction of the limit, so that rounding noise looks as small as it is.
const LEAST_TOP: f64 = 0.01;

/// One quantity against the distance along `seam`, as inline SVG.
pub(super) fn along_seam(out: &mut impl Write, seam: &Seam, quantity: Quantity, limits: &Limits) -> io::Result<()> {
    let limit = quantity.limit(limits).filter(|_| quantity.applies_to(seam));
    let most = quantity.extent(seam).max;
    let top = round_up(most.max(LEAST_TOP * limit.unwrap_or(0.0)).max(1e-12));
    let x = |along: f64| LEFT + (RIGHT - LEFT) * along / seam.length.max(1e-12);
    let y = |value: f64| BOTTOM - (BOTTOM - TOP) * value / top;
    let rule = |out: &mut dyn Write, value: f64, style: &str| {
        writeln!(out, "<path d=\"M{LEFT} {:.1}H{RIGHT}\" {style}/>", y(value))
    };

    writeln!(out, "<svg viewBox=\"0 0 540 210\" role=\"img\">")?;
    let limit_text = limit.map(|limit| format!(", limit {}", quantity.text(limit))).unwrap_or_default();
    let title = format!("{} in {}: at most {}{limit_text}", quantity.title(), quantity.unit().0, quantity.text(most));
    writeln!(out, "<text x=\"{LEFT}\" y=\"14\">{title}</text>")?;
    for value in [0.0, 0.5 * top, top] {
        rule(out, value, "stroke=\"#d5d9e0\"")?;
        writeln!(
            out,
            "<text x=\"58\" y=\"{:.1}\" text-anchor=\"end\">{}</text>",
            y(value) + 4.0,
            quantity.number(value)
        )?;
    }
    let step = round_up(seam.length.max(1e-12) / 8.0);
    for along in (0..=8).map(|tick| f64::from(tick) * step).filter(|&along| along <= seam.length) {
        writeln!(out, "<text x=\"{:.1}\" y=\"186\" text-anchor=\"middle\">{}</text>", x(along), figure(along))?;
    }
    let start = seam.samples.first().map(|sample| crate::scale::position(sample.point)).unwrap_or_default();
    writeln!(out, "<text x=\"{RIGHT}\" y=\"204\" text-anchor=\"end\">metres along the seam from {start}</text>")?;
    if let Some(limit) = limit.filter(|&limit| limit <= top) {
        rule(out, limit, "stroke=\"#f0600a\" stroke-dasharray=\"6 4\"")?;
    }
    write!(out, "<polyline fill=\"none\" stroke=\"#2166ac\" stroke-width=\"1.8\" stroke-linejoin=\"round\" points=\"")?;
    for sample in &seam.samples {
        write!(out, "{:.1},{:.1} ", x(sample.along), y(quantity.at(sample)))?;
    }
    writeln!(out, "\"/>\n</svg>")
}
