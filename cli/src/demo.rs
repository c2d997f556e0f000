//! `haasbox demo`: the built-in show as a folder to explore, and a render of it.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Parser;
use haasbox_media::file::AtomicFile;
use haasbox_show::demo;

use crate::Program;
use crate::terminal::print_line;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Where to put the show, its sounds and the render
    #[arg(default_value = "haasbox-demo")]
    folder: PathBuf,
}

pub(crate) fn main(Options { folder }: &Options) -> Result<()> {
    let cannot = || format!("cannot write the demo in {}", folder.display());
    let show = demo::write(folder).with_context(cannot)?;
    let [script, output] = ["go.txt", "headphones.wav"].map(|name| folder.join(name));
    if !script.exists() {
        AtomicFile::adding(&script)
            .and_then(|file| file.commit_with("0 do go\n"))
            .with_context(cannot)?;
    }
    let files = [("--show", &show), ("--script", &script), ("--output", &output)];
    let files = files.into_iter().flat_map(|(option, path)| [option.into(), path.into()]);
    let render = ["haasbox", "render", "--headphones"].map(OsString::from).into_iter().chain(files);
    Program::try_parse_from(render)?.run()?;

    let (show, output) = (show.display(), output.display());
    print_line(format_args!("Listen to {output} on headphones, or run: haasbox edit --show {show}"))
}
