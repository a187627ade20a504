//! Every shader must reach Direct3D, Metal and OpenGL, which the other tests never run on.

use naga::back::{glsl, hlsl, msl};
use naga::valid::{Capabilities, ValidationFlags, Validator};

const SHADERS: [(&str, &str); 3] = [
    ("backdrop", loftsman_shaders::BACKDROP),
    ("surface", loftsman_shaders::SURFACE),
    ("stroke", loftsman_shaders::STROKE),
];

#[test]
fn every_shader_translates_to_hlsl_msl_and_glsl() {
    for (name, source) in SHADERS {
        let module =
            naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
        let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module);
        let info = info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));

        let mut text = String::new();
        hlsl::Writer::new(&mut text, &Default::default(), &Default::default()).write(&module, &info, None).expect(name);
        assert!(text.contains("SV_Target0"), "{name}: {text}");

        let options = msl::Options { lang_version: (2, 0), ..Default::default() };
        let (text, entry_points) = msl::write_string(&module, &info, &options, &Default::default()).expect(name);
        assert!(
            entry_points.entry_point_names.iter().all(Result::is_ok) && text.contains("fragment "),
            "{name}: {text}"
        );

        let options = glsl::Options { version: glsl::Version::Desktop(430), ..Default::default() };
        for entry in &module.entry_points {
            let stage =
                glsl::PipelineOptions { shader_stage: entry.stage, entry_point: entry.name.clone(), multiview: None };
            let mut text = String::new();
            let writer = glsl::Writer::new(&mut text, &module, &info, &options, &stage, Default::default());
            writer.and_then(|mut writer| writer.write()).expect(name);
            assert!(text.contains("void main()"), "{name}: {text}");
        }
    }
}

#[test]
fn no_power_is_taken_of_a_number_that_may_be_negative() {
    for (name, source) in SHADERS {
        assert_eq!(source.matches("pow(").count(), source.matches("pow(saturate(").count(), "{name}");
    }
}
