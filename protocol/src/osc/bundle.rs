//! Bundles, opened without recursion. Their time tags are not obeyed: the unit keeps no wall clock.

use super::OscError;

const BUNDLE: &[u8] = b"#bundle\0";
const TIME_TAG: usize = 8;
/// Real senders go one or two deep.
pub(super) const DEEPEST: usize = 16;

/// The messages in a datagram, in order. Each is a datagram that would do the same alone.
pub(crate) fn messages(datagram: &[u8]) -> Result<Vec<&[u8]>, OscError> {
    let mut messages = Vec::new();
    // What is left of each open bundle, outermost first.
    let mut open = Vec::new();
    let mut packet = datagram;
    loop {
        match packet.strip_prefix(BUNDLE) {
            None => messages.push(packet),
            Some(_) if open.len() == DEEPEST => return Err(OscError::TooDeep),
            Some(bundle) => open.push(bundle.get(TIME_TAG..).ok_or(OscError::BundleCutShort)?),
        }
        while open.pop_if(|rest| rest.is_empty()).is_some() {}
        let Some(rest) = open.last_mut() else { return Ok(messages) };
        let (size, content) = rest.split_first_chunk().ok_or(OscError::BundleCutShort)?;
        let size = u32::from_be_bytes(*size) as usize;
        (packet, *rest) = content.split_at_checked(size).ok_or(OscError::BundleCutShort)?;
    }
}
