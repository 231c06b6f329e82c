use pathrail::value::{Arg, Kind, Text};

pub struct Name;

impl Arg<Text> for Name {
    type Held<'r> = ();
    type Lent<'call> = Name;

    fn hold<'r>(_: <Text as Kind>::At<'r>) -> Self::Held<'r> {}

    fn lend<'call, 'r: 'call>(_: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>> {
        Some(Name)
    }
}

//~ error[E0046]: not all trait items implemented, missing: `SEAL`
