use super::Gpu;
use crate::Error;
use eframe::wgpu::{self, LoadOp, Operations, StoreOp, TextureFormat, TextureUsages};

/// Holds sRGB values as they are, which is what egui expects of a texture.
pub(super) const COLOUR: TextureFormat = TextureFormat::Rgba8Unorm;
pub(super) const DEPTH: TextureFormat = TextureFormat::Depth32Float;
/// Smooths outlines; every adapter offers four. Stripes and lines are smoothed by their shaders.
pub(super) const SAMPLES: u32 = 4;

/// A picture on the GPU.
pub(crate) struct Target {
    pub size: [u32; 2],
    /// Scales the width of lines.
    pub pixels_per_point: f32,
    pub view: wgpu::TextureView,
    samples: wgpu::TextureView,
    depth: wgpu::TextureView,
}

impl Target {
    pub fn new(gpu: &Gpu, size: [u32; 2], pixels_per_point: f32) -> Self {
        let texture = |format, sample_count, more: TextureUsages| {
            let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: TextureUsages::RENDER_ATTACHMENT | more,
                view_formats: &[],
            });
            texture.create_view(&Default::default())
        };
        Self {
            size,
            pixels_per_point,
            view: texture(COLOUR, 1, TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC),
            samples: texture(COLOUR, SAMPLES, TextureUsages::empty()),
            depth: texture(DEPTH, SAMPLES, TextureUsages::empty()),
        }
    }

    pub(super) fn begin<'a>(&self, encoder: &'a mut wgpu::CommandEncoder) -> wgpu::RenderPass<'a> {
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.samples,
                depth_slice: None,
                resolve_target: Some(&self.view),
                ops: Operations { load: LoadOp::Clear(wgpu::Color::WHITE), store: StoreOp::Discard },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(Operations { load: LoadOp::Clear(0.0), store: StoreOp::Discard }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }

    /// Waits for the picture and returns its rows from the top, four bytes a pixel.
    pub fn read(&self, gpu: &Gpu) -> Result<Vec<u8>, Error> {
        let row = 4 * self.size[0];
        let padded = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(padded) * u64::from(self.size[1]),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        gpu.check()?;
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(padded), rows_per_image: None };
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let (texture, copy) = (self.view.texture(), wgpu::TexelCopyBufferInfo { buffer: &buffer, layout });
        encoder.copy_texture_to_buffer(texture.as_image_copy(), copy, texture.size());
        gpu.queue.submit([encoder.finish()]);
        // A failure to map shows when the range is asked for.
        buffer.map_async(wgpu::MapMode::Read, .., |_| ());
        gpu.device.poll(wgpu::PollType::wait_indefinitely()).map_err(|error| Error::Driver(error.to_string()))?;
        gpu.check()?;
        let bytes = buffer.get_mapped_range(..).map_err(|error| Error::Driver(error.to_string()))?;
        Ok(bytes.chunks(padded as usize).map(|line| &line[..row as usize]).collect::<Vec<_>>().concat())
    }
}
