pub struct Mine;

impl pathrail::Outcome for Mine {}

//~ error[E0046]: not all trait items implemented, missing: `ending`, `into_verdict`
