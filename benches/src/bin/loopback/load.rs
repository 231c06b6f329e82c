//! Runs `wrk` against a server.

use std::path::PathBuf;
use std::process::Command;

use pathrail_benches::cli::Result;
use pathrail_benches::scratch::Scratch;

use crate::process::Process;

/// Sends the batches of a file in a cycle, and prints the totals as the last line.
const SCRIPT: &str = r#"
local batches, at = {}, 0
function init(args)
    for batch in io.open(args[1], "rb"):read("*a"):gmatch("[^\f]+") do
        batches[#batches + 1] = batch
    end
end
function request()
    at = at % #batches + 1
    return batches[at]
end
function done(summary)
    local e = summary.errors
    print(string.format("[%d, %d]", summary.requests, e.connect + e.read + e.write + e.status + e.timeout))
end
"#;

/// A request as it is sent, and the body of its response.
pub struct Sample {
    pub request: String,
    pub reply: String,
}

pub struct Load {
    script: PathBuf,
    batches: PathBuf,
    seconds: usize,
    connections: usize,
    _scratch: Scratch,
}

impl Load {
    /// Sends the samples in a shuffled order, `depth` in each write.
    pub fn new(samples: &[Sample], depth: usize, seconds: usize, connections: usize) -> Result<Self> {
        let requests = samples.iter().map(|sample| sample.request.as_str()).cycle();
        let mut requests = Vec::from_iter(requests.take(samples.len().next_multiple_of(depth)));
        fastrand::Rng::with_seed(1).shuffle(&mut requests);
        let batches = Vec::from_iter(requests.chunks(depth).map(<[_]>::concat)).join("\x0c");
        let scratch = Scratch::new("loopback")?;
        let (script, batches) = (scratch.write("load.lua", SCRIPT)?, scratch.write("batches", &batches)?);
        Ok(Self { script, batches, seconds, connections, _scratch: scratch })
    }

    /// The nanoseconds of processor time that `server` takes for a request.
    pub fn time_a_request(&self, server: &Process) -> Result<f64> {
        let before = server.processor_time()?;
        let output = Command::new("wrk")
            .args(["-t1", &format!("-c{}", self.connections), &format!("-d{}s", self.seconds)])
            .arg("-s")
            .arg(&self.script)
            .args([&format!("http://{}", server.address), "--"])
            .arg(&self.batches)
            .output()
            .map_err(|error| format!("cannot run wrk: {error}"))?;
        let text = String::from_utf8_lossy(&output.stdout);
        let totals = serde_json::from_str(text.lines().last().unwrap_or_default());
        let Ok::<[u64; 2], _>([requests @ (1..), 0]) = totals else {
            let errors = String::from_utf8_lossy(&output.stderr);
            return Err(format!("requests to {} failed:\n{text}{errors}", server.name));
        };
        Ok((server.processor_time()? - before) / requests as f64)
    }
}
