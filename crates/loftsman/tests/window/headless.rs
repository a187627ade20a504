//! Machines with no graphics adapter, or no display.

use crate::with_wigley;

#[test]
fn without_an_adapter_the_message_says_what_to_install_and_the_report_is_still_written() {
    let desktop = with_wigley();
    let run = |arguments| {
        let mut command = desktop.command(arguments);
        command.env("WGPU_BACKEND", "vulkan").env("VK_ICD_FILENAMES", desktop.path("none.json"));
        let output = command.env_remove("VK_DRIVER_FILES").output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    for arguments in ["view wigley.csv", "render wigley.csv -o bow.png"] {
        let (code, message) = run(arguments);
        assert!(code == Some(2) && message.contains("mesa-vulkan-drivers"), "{arguments}: {message}");
    }
    assert!(!desktop.path("bow.png").exists());

    assert_eq!(run("check wigley.csv --report report.html").0, Some(0));
    let page = desktop.read("report.html");
    assert!(
        page.contains("There are no pictures: no graphics adapter") && page.contains("<svg") && !page.contains("<img")
    );
}

#[test]
fn without_a_display_view_points_to_render_which_works() {
    let desktop = with_wigley();
    let output = desktop.command("view wigley.csv").env_remove("DISPLAY").output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(2) && message.contains("loftsman render"), "{message}");

    let mut render = desktop.command("render wigley.csv -o bow.png --view bow --mode reflection --size 320x200");
    assert!(render.env_remove("DISPLAY").output().unwrap().status.success());
    assert_eq!(std::fs::read(desktop.path("bow.png")).unwrap()[16..24], [0, 0, 1, 64, 0, 0, 0, 200]);
}
