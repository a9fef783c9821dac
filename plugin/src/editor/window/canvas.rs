//! Paints egui's output with OpenGL.
#![expect(unsafe_code, reason = "making an OpenGL context current is unsafe")]

use std::sync::Arc;

use baseview::gl::GlContext;
use baseview::{HandlerError, WindowContext};
use egui::{Context, FullOutput};
use egui_glow::{Painter, glow};

pub struct Canvas {
    gl: GlContext,
    painter: Painter,
}

/// A host may use OpenGL on this thread too, so ours is current for no longer than it has to be.
fn while_current<T>(gl: &GlContext, work: impl FnOnce() -> T) -> Result<T, baseview::Error> {
    // SAFETY: the context cannot leave the window's thread.
    unsafe {
        gl.make_current()?;
        let result = work();
        gl.make_not_current().map(|()| result)
    }
}

impl Canvas {
    pub fn new(window: &WindowContext) -> Result<Self, HandlerError> {
        let gl = window.gl_context().ok_or_else(|| std::io::Error::other("there is no OpenGL"))?;
        let painter = while_current(&gl, || {
            // SAFETY: the functions are those of the current context.
            let functions = unsafe {
                glow::Context::from_loader_function_cstr(|name| gl.get_proc_address(name))
            };
            Painter::new(Arc::new(functions), "", None, true)
        })??;
        Ok(Self { gl, painter })
    }

    pub fn max_texture_side(&self) -> usize {
        self.painter.max_texture_side()
    }

    pub fn paint(
        &mut self,
        context: &Context,
        output: &mut FullOutput,
        pixels: [u32; 2],
    ) -> Result<(), baseview::Error> {
        let scale = output.pixels_per_point;
        let shapes = context.tessellate(std::mem::take(&mut output.shapes), scale);
        while_current(&self.gl, || {
            self.painter.clear(pixels, [0.0, 0.0, 0.0, 1.0]);
            self.painter.paint_and_update_textures(
                pixels,
                scale,
                &shapes,
                &mut output.textures_delta,
            );
            self.gl.swap_buffers()
        })?
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        // If the context has gone, so has all that was in it.
        let _ = while_current(&self.gl, || self.painter.destroy());
    }
}
