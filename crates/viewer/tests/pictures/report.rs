use crate::cylinder;
use loftsman_nurbs::Vec3;
use loftsman_workflow::Model;

#[test]
fn the_report_is_one_page_with_tables_plots_and_pictures() {
    let mut kinked = cylinder([0.0, 1.0, 2.0]).mapped(|p| p + Vec3::z() * p.x * 2f64.to_radians().tan());
    kinked.name = "<script>alert(1)</script>".into();
    let model = Model::from_faces("a & b", vec![cylinder([-2.0, -1.0, 0.0]), kinked]);
    let settings = loftsman_analysis::Settings::default();
    let report = loftsman_analysis::check(model.faces(), &settings).unwrap();
    let mut page = Vec::new();
    assert_eq!(loftsman_viewer::write_report(&mut page, &model, &report, &settings.limits).unwrap(), None);

    let page = String::from_utf8(page).unwrap();
    assert!(page.contains("Seam report: a &amp; b") && page.contains("&lt;script&gt;") && !page.contains("<script"));
    assert!(page.contains("1 of 5 seams are beyond the limits"));
    assert!(page.contains("<td class=\"text\">stations</td><td>40</td><td>0</td>"), "a cylinder has no inflections");
    assert!(page.contains("Angle in °: at most 2°, limit 0.5°") && page.contains("Gap in mm: at most"));
    assert_eq!(page.matches("src=\"data:image/png;base64,iVBOR").count(), 4);
    assert_eq!(page.matches("src=").count(), 4);
    assert!(!page.contains("href=") && !page.contains("url("));
}
