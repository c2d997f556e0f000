//! The plugin's window, inside one of the host's.

use std::thread::{self, ThreadId};

use anyhow::{Context, Result};
use clack_extensions::gui::{
    self, GuiApiType, GuiConfiguration, GuiSize, HostGui, HostGuiImpl, PluginGui,
};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;

use super::Plugin;
use crate::screen::Window;

/// A host that has windows, and grants whatever the plugin asks of them.
pub(super) struct Host {
    main_thread: ThreadId,
}

impl Host {
    pub(super) fn on_this_thread() -> Self {
        Self { main_thread: thread::current().id() }
    }
}

/// Without this extension nice-plug checks the thread itself, and allocates the first time on each
/// audio thread.
impl HostThreadCheckImpl for Host {
    fn is_main_thread(&self) -> bool {
        thread::current().id() == self.main_thread
    }

    /// Every thread counts, since most tests process on the main thread too.
    fn is_audio_thread(&self) -> bool {
        true
    }
}

impl HostHandlers for Host {
    type Shared<'a> = Self;
    type MainThread<'a> = ();
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Self) {
        builder.register::<HostGui>().register::<HostThreadCheck>();
    }
}

impl SharedHandler<'_> for Host {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostGuiImpl for Host {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, _: GuiSize) -> Result<(), HostError> {
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

impl Plugin {
    /// Opens the editor in `parent`, with `scale` pixels to a point, and gives its size in pixels.
    pub fn open_window(&mut self, parent: Window, scale: f64) -> Result<[u32; 2]> {
        let size = self.attach_window(parent, scale)?;
        self.show_window()?;
        Ok(size)
    }

    /// Does the same, but leaves the editor hidden.
    pub fn attach_window(&mut self, parent: Window, scale: f64) -> Result<[u32; 2]> {
        let (gui, plugin) = (self.extension::<PluginGui>()?, self.instance.plugin_handle());
        gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })?;
        gui.set_scale(&plugin, scale)?;
        let GuiSize { width, height } = gui.get_size(&plugin).context("it has no size")?;
        // SAFETY: an X11 window is only a number, so the plugin can come to no harm if it goes.
        unsafe { gui.set_parent(&plugin, gui::Window::from_x11_handle(parent.into())) }?;
        Ok([width, height])
    }

    /// Shows an editor that has been attached.
    pub fn show_window(&mut self) -> Result<()> {
        Ok(self.extension::<PluginGui>()?.show(&self.instance.plugin_handle())?)
    }

    /// Drags the window's corner, and gives the size that the plugin agrees to.
    pub fn resize_window(&mut self, [width, height]: [u32; 2]) -> Result<[u32; 2]> {
        let (gui, plugin) = (self.extension::<PluginGui>()?, self.instance.plugin_handle());
        let size = gui.adjust_size(&plugin, GuiSize { width, height });
        let size = size.filter(|_| gui.can_resize(&plugin)).context("it cannot be resized")?;
        gui.set_size(&plugin, size)?;
        Ok([size.width, size.height])
    }

    /// Closes the editor.
    pub fn close_window(&mut self) -> Result<()> {
        self.instance.call_on_main_thread_callback();
        self.extension::<PluginGui>()?.destroy(&self.instance.plugin_handle());
        Ok(())
    }
}
