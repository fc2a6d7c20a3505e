//! Where links lead.

use crate::output::{Failure, Output};

/// Where `./x serve` puts the playground.
const LOCAL_SITE: &str = "http://localhost:8420/";

#[derive(clap::Args)]
pub struct Site {
    /// The address of the playground
    #[arg(long, value_name = "URL", env = "BUSYWAIT_URL")]
    base: Option<String>,
}

impl Site {
    /// From the call, the environment or the build. Failing those, it says so and gives the local one.
    pub fn address(&self, out: &mut Output) -> Result<String, Failure> {
        let given = [self.base.as_deref(), option_env!("BUSYWAIT_URL")].into_iter().flatten().map(str::trim);
        match given.into_iter().find(|base| !base.is_empty()) {
            Some(base) if base.contains("://") => Ok(base.replace(' ', "%20")),
            Some(base) => Err(Failure::invalid(format!(
                "`{base}` is not a whole address, such as https://example.org/busywait/"
            ))),
            None => {
                out.note("Links point at a playground on this computer. For others, give --base or set BUSYWAIT_URL.")?;
                Ok(LOCAL_SITE.into())
            }
        }
    }
}
