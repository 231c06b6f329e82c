pub struct Mine;

impl pathrail::value::Function<(), ()> for Mine {
    type Output = ();

    fn apply(&self, (): ()) -> Option<()> {
        Some(())
    }
}

//~ error[E0046]: not all trait items implemented, missing: `SEAL`
