use crate::chart::Chart;
use crate::fit::*;
use crate::net::{Lines, Node};
use crate::spline::{KnotLine, LocalSpline};
use crate::{Error, tune};
use loftsman_lines::Kind;
use loftsman_nurbs::{Vec2, Vec3};
use rayon::prelude::*;
use rstar::{RTree, primitives::GeomWithData};

fn sample(node: &Node, at: Vec2, lines: &Lines) -> Sample {
    let tol = lines.tolerance;
    if node.given {
        Sample::new(node.position, at, 1.0, tol * tune("aim", 0.7))
    } else {
        Sample::new(
            node.position,
            at,
            tune("between", 0.3) / (1.0 + (node.doubt / (0.3 * tol)).powi(2)),
            tol + 2.0 * node.doubt,
        )
    }
}

pub(crate) fn fit(lines: &Lines) -> Result<(LocalSpline, Vec<KnotLine>), Error> {
    let t0 = std::time::Instant::now();
    let chart = Chart::new(lines)?;
    let verbose = tune("v", 0.0) > 0.0;
    if verbose {
        eprintln!(
            "corners {:?} {:?} levels {:?} knuckles {:?} flats {:?} tol {} noise {} {:?}",
            chart.corners.nodes.map(|n| lines.rim.position(n)),
            chart.corners.smooth,
            chart.levels.iter().map(|l| (l.v, l.on_rim, l.nodes[0], l.nodes[l.nodes.len() - 1])).collect::<Vec<_>>(),
            lines.knuckles.iter().map(|k| k.ends()).collect::<Vec<_>>(),
            lines.flats,
            lines.tolerance,
            lines.noise,
            lines.notes
        );
    }
    let (l, tol) = (lines.length, lines.tolerance);
    let nu = tune("nu", 16.0) as usize;
    let nv = tune("nv", 4.0) as usize;
    let bu: Vec<f64> = (0..=nu).map(|i| i as f64 / nu as f64).collect();
    let bv: Vec<f64> = (0..=nv).map(|i| i as f64 / nv as f64).collect();
    let mut spline = LocalSpline::new([bu, bv.clone()]);
    let mut creases = Vec::new();
    let mut extra = Vec::new();
    for level in &chart.levels {
        let tr = &lines.knuckles[level.knuckle];
        let k = (level.v * nv as f64) as usize;
        let ext = [bv[k.saturating_sub(1)], bv[(k + 2).min(bv.len() - 1)]];
        let n = level.nodes.len();
        let extent = [0, 1].map(|end| {
            if level.on_rim[end].is_some() {
                return end as f64;
            }
            let (a, b) = if end == 0 {
                (level.nodes[0], level.nodes[3.min(n - 1)])
            } else {
                (level.nodes[n - 1], level.nodes[n.saturating_sub(4)])
            };
            let margin = (a.1 - b.1) / (tr.nodes[a.0].position - tr.nodes[b.0].position).norm() * 0.003 * l;
            let e = a.1 + margin;
            if !(0.0 < e && e < 1.0) {
                return end as f64;
            }
            for i in 0..4 {
                extra.push(KnotLine::simple(0, if i == 3 { e } else { a.1 + margin * i as f64 / 3.0 }, ext));
            }
            e
        });
        creases.push(KnotLine { axis: 1, knot: level.v, extent, crease: true });
    }
    spline.insert(&[&creases[..], &extra].concat());
    for (f, p) in spline.functions.iter().zip(&mut spline.points) {
        let c = f.centre();
        *p = Vec3::new(lines.span[0] + c.x * l, 0.0, c.y * l * 0.1);
    }

    let mut samples = Vec::new();
    for (i, node) in lines.rim.nodes.iter().enumerate().take(lines.rim.nodes.len() - 1) {
        let side = chart.corners.side_after(i);
        let mut s = sample(node, chart.rim[i], lines).held([1, 0, 1, 0][side], [0.0, 1.0, 1.0, 0.0][side]);
        if chart.corners.nodes.contains(&i) {
            s = s.fixed();
            s.weight = 100.0;
        }
        for lv in &chart.levels {
            if lv.on_rim.contains(&Some(i)) {
                s = s.held(1, lv.v);
            }
        }
        samples.push(s);
    }
    for (k, (st, at)) in lines.stations.iter().zip(&chart.stations).enumerate() {
        for (i, node) in st.trace.nodes.iter().enumerate() {
            let mut s = sample(node, at[i], lines);
            for lv in &chart.levels {
                if lv.crossings.contains(&[k, i]) {
                    s = s.held(1, lv.v);
                }
            }
            samples.push(s);
        }
    }
    for lv in &chart.levels {
        for &(i, u) in &lv.nodes {
            samples.push(sample(&lines.knuckles[lv.knuckle].nodes[i], Vec2::new(u, 0.0), lines).held(1, lv.v));
        }
    }
    let core = samples.len();
    samples.extend(chart.filling.iter().map(|&(p, at)| Sample::new(p, at, tune("fill", 0.01), f64::INFINITY).fixed()));

    let bounds_of = |spline: &LocalSpline| -> Vec<[Bound; 3]> {
        spline
            .functions
            .iter()
            .map(|f| {
                let c = f.centre();
                let mut y = Bound::AtLeast(0.0);
                for side in 0..4 {
                    let (axis, value) = ([1, 0, 1, 0][side], [0.0, 1.0, 1.0, 0.0][side]);
                    if f.lies_on(axis, value) {
                        let nodes: Vec<usize> = chart.corners.side(side).collect();
                        let on = nodes.windows(2).any(|w| {
                            lines.rim.kinds[w[0]] == Kind::Profile && {
                                let (a, b) = (chart.rim[w[0]][1 - axis], chart.rim[w[1]][1 - axis]);
                                a.min(b) - 1e-12 <= c[1 - axis] && c[1 - axis] <= a.max(b) + 1e-12
                            }
                        });
                        if on {
                            y = Bound::At(0.0);
                        }
                    }
                }
                [Bound::Free, y, Bound::Free]
            })
            .collect()
    };
    let floor = tune("floor", 1.0) * 100.0 / (l * l);
    let fair = |sigma: f64| Fairness {
        weight: tune("lam", 1e-5) * sigma * l,
        scale: tune("scale", 0.1) * l,
        squeeze: tune("fsq", 0.3),
        floor,
        evening: tune("tau", 0.1),
    };
    let rounds = tune("rounds", 7.0) as usize;
    let hold = 0;
    let mut system = System::new(&spline)?;
    let mut bounds = bounds_of(&spline);
    let ta = tune("ta", 5e-4) * l;
    for s in &mut samples[..core] {
        s.allowed += ta;
    }
    let na = tune("na", 6.0) as usize;
    for round in 0..na {
        let f = Fairness { evening: 1.0, ..fair(tol * tune("lama", 1.0)) };
        system.step(
            &mut spline,
            &Problem {
                samples: &samples,
                slopes: &[],
                bounds: &bounds,
                fairness: f,
                drag: if round == 0 { 1.0 } else { tune("draga", 0.3) },
                stiffness: 0.0,
                radius: 1e9,
            },
        )?;
        let k = tune("k", 0.3);
        samples.par_iter_mut().for_each(|s| {
            let lo = spline.local(s.at);
            let r = s.target - lo.point;
            let mut q = *s;
            q.project(&spline);
            s.distance = q.distance.max(k * Vec3::new(r.x * 0.4, r.y, r.z).norm());
        });
        let worst = samples.iter().map(|s| s.distance / s.allowed).fold(0.0, f64::max);
        if verbose {
            eprintln!("A{round} fn {} worst {worst:.1} t {:.3}", spline.functions.len(), t0.elapsed().as_secs_f64());
        }
        if round + 1 == na {
            break;
        }
        let new = wanted_lines(&spline, &samples, (worst / 6.0).max(1.0), tol * 10.0, 2000);
        if new.is_empty() {
            break;
        }
        spline.insert(&new);
        system = System::new(&spline)?;
        bounds = bounds_of(&spline);
    }
    for s in &mut samples[..core] {
        s.allowed -= ta;
    }
    for round in 0..rounds + 2 {
        let excess = (tune("e0", 16.0) / tune("ef", 2.2).powi(round as i32)).max(1.0);
        if round == hold {
            let mut pts: Vec<GeomWithData<[f64; 3], Vec2>> = Vec::new();
            for e in &spline.elements {
                for i in 0..9 {
                    let at = e.parameters(Vec2::new((i % 3) as f64 + 0.5, (i / 3) as f64 + 0.5) / 3.0);
                    pts.push(GeomWithData::new(e.local(at).point.into(), at));
                }
            }
            let tree = RTree::bulk_load(pts);
            samples.truncate(core);
            for tr in lines.others.iter().chain(
                lines
                    .knuckles
                    .iter()
                    .enumerate()
                    .filter(|(k, _)| chart.levels.iter().all(|l| l.knuckle != *k))
                    .map(|x| x.1),
            ) {
                for node in &tr.nodes {
                    samples.push(sample(node, tree.nearest_neighbor(node.position.into()).unwrap().data, lines));
                }
            }
            samples.par_iter_mut().for_each(|s| s.project(&spline));
        }
        let drag = { tune("drag", 0.003) };
        let ts = t0.elapsed().as_secs_f64();
        system.step(
            &mut spline,
            &Problem {
                samples: &samples,
                slopes: &[],
                bounds: &bounds,
                fairness: fair(tol * excess.powf(tune("fe", 0.7))),
                drag,
                stiffness: if round < hold { 0.0 } else { tune("stiff", 1e-3) },
                radius: tune("rad", 0.005) * l,
            },
        )?;
        let te = t0.elapsed().as_secs_f64();
        samples.par_iter_mut().for_each(|s| {
            let home = s.at;
            s.project(&spline);
            if round + 1 < hold {
                s.at = home;
            }
        });
        if verbose {
            let fo: Vec<Vec3> = spline
                .elements
                .iter()
                .filter(|e| {
                    let n = e.local(e.parameters(Vec2::repeat(0.5))).normal();
                    (0..4).any(|k| {
                        e.local(e.parameters(Vec2::new(0.02 + 0.96 * (k % 2) as f64, 0.02 + 0.96 * (k / 2) as f64)))
                            .normal()
                            .dot(&n)
                            < -0.2
                    })
                })
                .map(|e| e.powers[0][0])
                .collect();
            eprint!("folds {} {:.1?} ", fo.len(), fo.first());
            let w =
                samples.iter().max_by(|a, b| (a.distance / a.allowed).total_cmp(&(b.distance / b.allowed))).unwrap();
            eprintln!(
                "{round} ex {excess:.1} fn {} el {} pc {:.1} n {} over {} worst {:.1} at {:.2?} step {:.3} t {:.3}",
                spline.functions.len(),
                spline.elements.len(),
                spline.elements.iter().map(|e| e.pieces.len()).sum::<usize>() as f64 / spline.elements.len() as f64,
                samples.len(),
                samples.iter().filter(|s| s.distance > s.allowed).count(),
                w.distance / w.allowed,
                w.target,
                te - ts,
                t0.elapsed().as_secs_f64()
            );
        }
        if round < rounds {
            let new = wanted_lines(&spline, &samples, excess, tol * tune("short", 10.0), 2000);
            if !new.is_empty() {
                spline.insert(&new);
                system = System::new(&spline)?;
                bounds = bounds_of(&spline);
            }
        }
    }
    if let Ok(path) = std::env::var("DUMP") {
        let mut s = String::new();
        for e in &spline.elements {
            for k in 0..=16 {
                let t = (k % 4) as f64 / 4.0;
                let un = [
                    Vec2::new(t, 0.0),
                    Vec2::new(1.0, t),
                    Vec2::new(1.0 - t, 1.0),
                    Vec2::new(0.0, 1.0 - t),
                    Vec2::zeros(),
                ][k / 4];
                let at = e.parameters(un);
                let p = e.local(at).point;
                s += &format!("{} {} {} {} {}\n", p.x, p.y, p.z, at.x, at.y);
            }
        }
        std::fs::write(path, s).unwrap();
    }
    Ok((spline, creases))
}
