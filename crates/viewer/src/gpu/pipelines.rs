use super::target::{COLOUR, DEPTH, SAMPLES};
use super::{Stroke, Vertex};
use eframe::wgpu::{self, BufferBindingType, CompareFunction, ShaderStages, VertexStepMode, vertex_attr_array};

pub(super) struct Pipelines {
    pub frame_layout: wgpu::BindGroupLayout,
    pub surface_layout: wgpu::BindGroupLayout,
    pub distance_layout: wgpu::BindGroupLayout,
    pub backdrop: wgpu::RenderPipeline,
    pub surface: wgpu::RenderPipeline,
    pub stroke: wgpu::RenderPipeline,
}

struct Pass<'a> {
    source: &'static str,
    groups: &'a [Option<&'a wgpu::BindGroupLayout>],
    buffers: &'a [Option<wgpu::VertexBufferLayout<'a>>],
    writes_depth: bool,
    blend: Option<wgpu::BlendState>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device) -> Self {
        let storage = BufferBindingType::Storage { read_only: true };
        let frame_layout = layout(device, 1, BufferBindingType::Uniform, ShaderStages::VERTEX_FRAGMENT);
        let surface_layout = layout(device, 3, storage, ShaderStages::FRAGMENT);
        let distance_layout = layout(device, 1, storage, ShaderStages::FRAGMENT);
        let backdrop =
            Pass { source: loftsman_shaders::BACKDROP, groups: &[], buffers: &[], writes_depth: false, blend: None };
        let surface = Pass {
            source: loftsman_shaders::SURFACE,
            groups: &[Some(&frame_layout), Some(&surface_layout), Some(&distance_layout)],
            buffers: &[Some(wgpu::VertexBufferLayout {
                array_stride: size_of::<Vertex>() as u64,
                step_mode: VertexStepMode::Vertex,
                attributes: &vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Float32x2, 4 => Uint32],
            })],
            writes_depth: true,
            blend: None,
        };
        let stroke = Pass {
            source: loftsman_shaders::STROKE,
            groups: &[Some(&frame_layout)],
            buffers: &[Some(wgpu::VertexBufferLayout {
                array_stride: size_of::<Stroke>() as u64,
                step_mode: VertexStepMode::Instance,
                attributes: &vertex_attr_array![
                    0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Float32x3,
                    4 => Float32x3, 5 => Float32, 6 => Float32, 7 => Unorm8x4,
                ],
            })],
            writes_depth: false,
            blend: Some(wgpu::BlendState::ALPHA_BLENDING),
        };
        let [backdrop, surface, stroke] = [backdrop, surface, stroke].map(|pass| pass.build(device));
        Self { frame_layout, surface_layout, distance_layout, backdrop, surface, stroke }
    }
}

fn layout(device: &wgpu::Device, count: u32, ty: BufferBindingType, visibility: ShaderStages) -> wgpu::BindGroupLayout {
    let ty = wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    let entry = |binding| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let entries: Vec<_> = (0..count).map(entry).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}

impl Pass<'_> {
    fn build(self, device: &wgpu::Device) -> wgpu::RenderPipeline {
        let source = wgpu::ShaderSource::Wgsl(self.source.into());
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let layout = wgpu::PipelineLayoutDescriptor { label: None, bind_group_layouts: self.groups, immediate_size: 0 };
        let target = wgpu::ColorTargetState { format: COLOUR, blend: self.blend, write_mask: wgpu::ColorWrites::ALL };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(&device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some("vertex"),
                compilation_options: Default::default(),
                buffers: self.buffers,
            },
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(self.writes_depth),
                depth_compare: Some(CompareFunction::GreaterEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some("fragment"),
                compilation_options: Default::default(),
                targets: &[Some(target)],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
