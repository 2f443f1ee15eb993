//! `dotglass completions` and `dotglass man`.

use crate::console::Stream;
use anyhow::{Context, Result};
use std::path::PathBuf;
use std::process::ExitCode;

/// Print the completions for a shell
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  dotglass completions bash > ~/.local/share/bash-completion/completions/dotglass"
)]
pub(crate) struct Completions {
    shell: clap_complete::Shell,
}

impl Completions {
    pub(crate) fn execute(self, mut command: clap::Command) -> Result<ExitCode> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "dotglass", &mut script);
        Stream::Out.write(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)
    }
}

/// Print the man page, or write one for each command
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  dotglass man | man -l -\n  dotglass man ~/.local/share/man/man1"
)]
pub(crate) struct Man {
    /// The folder to write all pages into
    folder: Option<PathBuf>,
}

impl Man {
    pub(crate) fn execute(self, command: clap::Command) -> Result<ExitCode> {
        if let Some(folder) = self.folder {
            let written = std::fs::create_dir_all(&folder)
                .and_then(|()| clap_mangen::generate_to(command, &folder));
            written.with_context(|| format!("cannot write into {}", folder.display()))?;
        } else {
            let mut page = Vec::new();
            clap_mangen::Man::new(command).render(&mut page)?;
            Stream::Out.write(&String::from_utf8_lossy(&page))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
