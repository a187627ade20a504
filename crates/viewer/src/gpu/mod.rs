//! The one renderer behind the window and the offscreen pictures.

mod cells;
mod pipelines;
mod stroke;
mod target;
mod uniforms;

pub(crate) use cells::{Cells, domain_fraction};
pub(crate) use stroke::Stroke;
pub(crate) use target::Target;
pub(crate) use uniforms::{Look, Stripes};

use crate::Error;
use crate::camera::Camera;
use bytemuck::{Pod, Zeroable};
use eframe::wgpu::{self, BufferUsages, util::DeviceExt};
use glam::DVec3;
use pipelines::Pipelines;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use uniforms::Uniforms;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct Vertex {
    pub position: [[f32; 3]; 2],
    pub normal: [f32; 3],
    /// From 0 to 1 over the face's domain.
    pub uv: [f32; 2],
    pub face: u32,
}

/// A position as two floats whose sum keeps 14 digits.
pub(crate) fn split(position: DVec3) -> [[f32; 3]; 2] {
    let high = position.as_vec3();
    [high.to_array(), (position - high.as_dvec3()).as_vec3().to_array()]
}

pub(crate) struct Triangles {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    count: u32,
}

pub(crate) struct Strokes {
    buffer: wgpu::Buffer,
    count: u32,
}

/// Everything on the GPU that one picture shows.
pub(crate) struct Drawing<'a> {
    pub surfaces: &'a wgpu::BindGroup,
    pub distances: Option<&'a wgpu::BindGroup>,
    pub triangles: &'a Triangles,
    /// Each set of strokes, and whether it has a mirror image.
    pub strokes: Vec<(&'a Strokes, bool)>,
    pub mirror: bool,
    /// Fades the patches' colours, so that the seams' colours stand out.
    pub pale: bool,
    pub bounds: [DVec3; 2],
    pub sag: f64,
}

pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub adapter: wgpu::AdapterInfo,
    pipelines: Pipelines,
    uniforms: wgpu::Buffer,
    frame: wgpu::BindGroup,
    no_distances: wgpu::BindGroup,
    uploaded: AtomicU64,
    failure: Arc<Mutex<Option<String>>>,
    is_lost: Arc<AtomicBool>,
}

/// Asks for all that the adapter can do: large pictures and large foreign models need it.
pub(crate) fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() }
}

/// The validation layers and debug names of a debug build only slow the first picture down.
pub(crate) fn instance_descriptor() -> wgpu::InstanceDescriptor {
    let flags = wgpu::InstanceFlags::empty();
    wgpu::InstanceDescriptor { flags, ..wgpu::InstanceDescriptor::new_without_display_handle() }.with_env()
}

pub(crate) fn find_adapter() -> Result<wgpu::Adapter, Error> {
    let power_preference = wgpu::PowerPreference::HighPerformance;
    let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
    let request = |backends: wgpu::Backends| {
        let mut descriptor = instance_descriptor();
        descriptor.backends &= backends;
        pollster::block_on(wgpu::Instance::new(descriptor).request_adapter(&options))
    };
    // OpenGL is slow to start, so it is tried only if nothing else answers.
    let found = request(wgpu::Backends::PRIMARY).or_else(|_| request(wgpu::Backends::SECONDARY));
    found.map_err(|_| Error::NoAdapter("tried Vulkan, Metal, Direct3D 12 and OpenGL".into()))
}

impl Gpu {
    pub fn headless() -> Result<Self, Error> {
        let adapter = find_adapter()?;
        let opened = pollster::block_on(adapter.request_device(&device_descriptor(&adapter)));
        let (device, queue) = opened.map_err(|error| Error::NoAdapter(error.to_string()))?;
        Self::new(&adapter, device, queue)
    }

    pub fn new(adapter: &wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Result<Self, Error> {
        let info = adapter.get_info();
        if device.limits().max_storage_buffers_per_shader_stage < 4 {
            return Err(Error::NoAdapter(format!("{} lacks storage buffers, which came with OpenGL 4.3", info.name)));
        }
        // Left alone, wgpu panics on a driver's error, such as running out of memory.
        let failure = Arc::new(Mutex::new(None));
        let slot = Arc::clone(&failure);
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            if let Ok(mut slot) = slot.lock() {
                slot.get_or_insert(error.to_string());
            }
        }));
        let is_lost = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&is_lost);
        device.set_device_lost_callback(move |_, _| flag.store(true, Ordering::Relaxed));
        let pipelines = Pipelines::new(&device);
        let buffer = |size: usize, usage| {
            let size = size as u64;
            device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
        };
        let uniforms = buffer(size_of::<Uniforms>(), BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        let frame = bind(&device, &pipelines.frame_layout, &[&uniforms]);
        let no_distances = bind(&device, &pipelines.distance_layout, &[&buffer(16, BufferUsages::STORAGE)]);
        let uploaded = AtomicU64::new(0);
        let gpu =
            Self { device, queue, adapter: info, pipelines, uniforms, frame, no_distances, uploaded, failure, is_lost };
        gpu.check().map(|()| gpu)
    }

    /// The first error that the driver reported since the last call.
    pub fn check(&self) -> Result<(), Error> {
        if self.is_lost.load(Ordering::Relaxed) {
            return Err(Error::Driver("the graphics device was lost".into()));
        }
        self.failure.lock().ok().and_then(|mut slot| slot.take()).map_or(Ok(()), |text| Err(Error::Driver(text)))
    }

    /// A flag that is raised when the system takes the device away, as it does to reset a driver.
    pub fn lost_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.is_lost)
    }

    pub fn is_software(&self) -> bool {
        self.adapter.device_type == wgpu::DeviceType::Cpu
    }

    /// The bytes of geometry sent so far.
    pub fn uploaded(&self) -> u64 {
        self.uploaded.load(Ordering::Relaxed)
    }

    /// The most bytes that one storage buffer holds.
    pub fn storage_limit(&self) -> usize {
        self.device.limits().max_storage_buffer_binding_size.min(1 << 30) as usize
    }

    fn upload<T: Pod>(&self, data: &[T], usage: BufferUsages) -> wgpu::Buffer {
        // An empty buffer cannot be bound.
        let nothing = [T::zeroed()];
        let contents = bytemuck::cast_slice(if data.is_empty() { &nothing } else { data });
        self.uploaded.fetch_add(contents.len() as u64, Ordering::Relaxed);
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
    }

    pub fn surfaces(&self, cells: &Cells) -> wgpu::BindGroup {
        let faces = self.upload(&cells.faces, BufferUsages::STORAGE);
        let breaks = self.upload(&cells.breaks, BufferUsages::STORAGE);
        let terms = self.upload(&cells.terms, BufferUsages::STORAGE);
        bind(&self.device, &self.pipelines.surface_layout, &[&faces, &breaks, &terms])
    }

    pub fn distances(&self, grids: &[f32]) -> wgpu::BindGroup {
        bind(&self.device, &self.pipelines.distance_layout, &[&self.upload(grids, BufferUsages::STORAGE)])
    }

    pub fn triangles(&self, vertices: &[Vertex], triangles: &[[u32; 3]]) -> Result<Triangles, Error> {
        if size_of_val(vertices) as u64 > self.device.limits().max_buffer_size {
            return Err(Error::Geometry(format!("its {} triangles are too many for this adapter", triangles.len())));
        }
        Ok(Triangles {
            vertices: self.upload(vertices, BufferUsages::VERTEX),
            indices: self.upload(triangles, BufferUsages::INDEX),
            count: 3 * triangles.len() as u32,
        })
    }

    pub fn strokes(&self, strokes: &[Stroke]) -> Strokes {
        let fitting = (self.device.limits().max_buffer_size / size_of::<Stroke>() as u64).min(strokes.len() as u64);
        Strokes { buffer: self.upload(&strokes[..fitting as usize], BufferUsages::VERTEX), count: fitting as u32 }
    }

    /// Draws one picture. Only the uniforms travel to the GPU.
    pub fn draw(&self, target: &Target, drawing: &Drawing<'_>, camera: &Camera, look: &Look) {
        self.queue.write_buffer(&self.uniforms, 0, bytemuck::bytes_of(&Uniforms::new(target, drawing, camera, look)));
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = target.begin(&mut encoder);
        pass.set_pipeline(&self.pipelines.backdrop);
        pass.draw(0..3, 0..1);
        pass.set_pipeline(&self.pipelines.surface);
        pass.set_bind_group(0, &self.frame, &[]);
        pass.set_bind_group(1, drawing.surfaces, &[]);
        pass.set_bind_group(2, drawing.distances.unwrap_or(&self.no_distances), &[]);
        pass.set_vertex_buffer(0, drawing.triangles.vertices.slice(..));
        pass.set_index_buffer(drawing.triangles.indices.slice(..), wgpu::IndexFormat::Uint32);
        // The nearer side goes first, so that the depth test spares most of the other's shading.
        let near = u32::from(drawing.mirror && camera.axes().z_axis.y < 0.0);
        for side in [near, 1 - near].into_iter().take(1 + usize::from(drawing.mirror)) {
            pass.draw_indexed(0..drawing.triangles.count, 0, side..side + 1);
        }
        pass.set_pipeline(&self.pipelines.stroke);
        for &(strokes, mirrored) in &drawing.strokes {
            pass.set_vertex_buffer(0, strokes.buffer.slice(..));
            pass.draw(0..if mirrored && drawing.mirror { 12 } else { 6 }, 0..strokes.count);
        }
        drop(pass);
        self.queue.submit([encoder.finish()]);
    }
}

fn bind(device: &wgpu::Device, layout: &wgpu::BindGroupLayout, buffers: &[&wgpu::Buffer]) -> wgpu::BindGroup {
    let entries: Vec<_> = (0..)
        .zip(buffers)
        .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() })
        .collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}
