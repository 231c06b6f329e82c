//! Types that buffer their values, as `#[serde(flatten)]` does.
//!
//! serde copies such values before it knows their fields, and later neither parses text nor says
//! which field failed. A flattened `Option` even turns a failure into `None`. So values go in as
//! text; and while the type complains, the name at fault is found and offered in its next [`Shape`].
//!
//! [`Shape`]: super::values::Shape

use super::Fault;
use super::complaint::Complaint;
use super::entries::Entries;
use super::whole::{Probe, Reading, Trace};
use crate::parse::urlencoded::Piece;
use serde::de::DeserializeOwned;

/// Any input may be read this often.
const LEAST_READINGS: usize = 16;

/// A small one may be read more often, until this many entries have been read in all.
const MOST_WORK: usize = 32_768;

/// Goes on from the first reading of a type that has buffered values.
pub(super) fn settle<T: DeserializeOwned>(
    entries: &mut Entries<'_>,
    mut result: Result<T, Complaint>,
    mut trace: Trace,
) -> Result<T, Fault> {
    let readings = LEAST_READINGS + MOST_WORK / (1 + entries.all.len() + entries.size / 256);
    let mut search = Search {
        entries,
        readings,
        latest: None,
        may_be_untagged: true,
        try_out: |reading| T::deserialize(reading).is_ok(),
    };
    loop {
        match result {
            Err(complaint) if trace.failure.is_some() => search.forgive(complaint, &trace)?,
            Ok(record) if trace.heard.is_empty() || !trace.is_struct || search.is_untagged(&trace.heard)? => {
                return Ok(record);
            }
            _ if search.reshape(&trace, result.is_ok())? => {}
            Ok(record) => return search.check_complete(&trace).map(|()| record),
            Err(complaint) => return Err(complaint.into()),
        }
        let reading = search.reading(None)?;
        (result, trace) = (T::deserialize(&reading), reading.trace());
    }
}

struct Search<'a, 'data> {
    entries: &'a mut Entries<'data>,
    /// How many more are allowed.
    readings: usize,
    /// The entry that was last reshaped, and the most telling complaint about it.
    latest: Option<(usize, Complaint)>,
    may_be_untagged: bool,
    /// Whether the type can be made of a reading.
    try_out: fn(&Reading<'_, '_>) -> bool,
}

impl<'data> Search<'_, 'data> {
    fn reading(&mut self, probe: Option<Probe>) -> Result<Reading<'_, 'data>, Fault> {
        let too_many = Fault::Whole { reason: "it has too many fields for a type with flattened ones".into() };
        self.readings = self.readings.checked_sub(1).ok_or(too_many)?;
        Ok(Reading::new(self.entries, probe))
    }

    /// Whether the type can be made under `probe`, and its complaints.
    fn probe(&mut self, probe: Probe) -> Result<(bool, Vec<Complaint>), Fault> {
        let try_out = self.try_out;
        let reading = self.reading(Some(probe))?;
        Ok((try_out(&reading), reading.trace().heard))
    }

    fn forgive(&mut self, complaint: Complaint, trace: &Trace) -> Result<(), Fault> {
        self.latest = None;
        self.entries.forgive(complaint, trace)
    }

    fn buffered(&self) -> Vec<usize> {
        let all = self.entries.all.iter().enumerate();
        all.filter(|(_, entry)| entry.is_buffered.get() && !entry.is_repeat.get()).map(|(at, _)| at).collect()
    }

    /// Whether the complaints are only those of a flattened untagged enum, on its way to the variant that fits.
    fn is_untagged(&mut self, complaints: &[Complaint]) -> Result<bool, Fault> {
        if !self.may_be_untagged {
            return Ok(false);
        }
        // Each variant fails at the stranger before anything else, and then the enum does in its own words.
        let (succeeded, heard) = self.probe(Probe::Stranger)?;
        self.may_be_untagged = !succeeded && matches!(heard[..], [.., Complaint::NotThatShape(_), Complaint::Other(_)]);
        Ok(self.may_be_untagged && heard.first() != complaints.first())
    }

    /// Offers the entry at fault in another way, if there is such an entry.
    fn reshape(&mut self, trace: &Trace, succeeded: bool) -> Result<bool, Fault> {
        let Some((position, complaint)) = self.culprit(&trace.heard, succeeded)? else { return Ok(false) };
        let is_list_refused = matches!(complaint, Complaint::NotThatShape(_));
        let complaint = match (self.latest.take(), complaint) {
            (Some((same, earlier)), Complaint::NotThatShape(_)) if same == position => earlier,
            (_, complaint) => complaint.clone(),
        };
        if trace.is_struct && !is_list_refused && self.entries.drop_empty(position, true) {
            return Ok(true);
        }
        let entry = &mut self.entries.all[position];
        match entry.shape.after(&entry.value.decode_leniently()) {
            Some(shape) => entry.shape = shape,
            None => return Err(self.entries.malformed(position, complaint.into_reason())),
        }
        self.latest = Some((position, complaint));
        Ok(true)
    }

    /// The entry at which a struct gave up, and why.
    ///
    /// A struct that gets past a name complains if it comes again, and nothing complains about a name that
    /// is never reached. So this is the entry that matters, but whose double does not.
    fn culprit<'heard>(
        &mut self,
        heard: &'heard [Complaint],
        succeeded: bool,
    ) -> Result<Option<(usize, &'heard Complaint)>, Fault> {
        let Some(last) = heard.iter().rfind(|complaint| !complaint.is_missing()) else { return Ok(None) };
        for complaint in heard.iter().rev().take(LEAST_READINGS) {
            let Complaint::NotText { address, .. } = *complaint else { continue };
            let is_there =
                |value| matches!(value, Piece::Plain(text) if !text.is_empty() && text.as_ptr().addr() == address);
            if let Some(position) = self.entries.all.iter().position(|entry| is_there(entry.value))
                && !self.entries.all[position].is_repeat.get()
                && (heard.len() == 1 && !succeeded || self.probe(Probe::Double(position))?.1 == heard)
            {
                return Ok(Some((position, complaint)));
            }
        }
        let latest = self.latest.as_ref().map(|&(position, _)| position);
        // A map takes doubles, so there the culprit is the last entry that matters.
        let latest = latest.filter(|_| matches!(last, Complaint::NotThatShape(_)));
        for position in latest.into_iter().chain(self.buffered().into_iter().rev()) {
            if self.probe(Probe::Double(position))?.1 == heard
                && (self.probe(Probe::Spoil(position))?.1 != heard || self.probe(Probe::Omit(position))?.1 != heard)
            {
                return Ok(Some((position, last)));
            }
        }
        Ok(None)
    }

    /// Fails if a flattened `Option` is `None` for lack of a field, though it was given another.
    fn check_complete(&mut self, trace: &Trace) -> Result<(), Fault> {
        if !trace.heard.iter().any(Complaint::is_missing) {
            return Ok(());
        }
        for position in self.buffered() {
            // A struct that gives up at the double never gets to what it lacks.
            if let (true, heard) = self.probe(Probe::Double(position))?
                && let Some(lack) = trace.heard.iter().find(|lack| lack.is_missing() && !heard.contains(lack))
            {
                return Err(lack.clone().into());
            }
        }
        Ok(())
    }
}
