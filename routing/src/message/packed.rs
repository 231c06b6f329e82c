//! The media types that are not worth compressing.

/// The starts of their names.
const PACKED: [&str; 24] = [
    "image/",
    "audio/",
    "video/",
    "font/woff",
    "application/font-woff",
    "application/grpc",
    "application/gzip",
    "application/java-archive",
    "application/octet-stream",
    "application/ogg",
    "application/pdf",
    "application/vnd.android.package-archive",
    "application/vnd.oasis.opendocument.",
    "application/vnd.openxmlformats-officedocument.",
    "application/vnd.rar",
    "application/x-7z-compressed",
    "application/x-bzip",
    "application/x-compress",
    "application/x-gzip",
    "application/x-rar-compressed",
    "application/x-xz",
    "application/x-zip",
    "application/zip",
    "application/zstd",
];

/// The exceptions among those.
const LOOSE: [&str; 6] =
    ["image/svg", "image/bmp", "image/x-icon", "image/vnd.microsoft.icon", "audio/wav", "audio/x-wav"];

/// Whether content of this `Content-Type` is compressed already, or may be.
pub(crate) fn is_packed(content_type: &[u8]) -> bool {
    let essence = content_type.split(|&byte| byte == b';').next().unwrap_or_default().trim_ascii();
    let starts =
        |name: &&str| essence.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name.as_bytes()));
    let suffix = essence.rsplit(|&byte| byte == b'+').next().unwrap_or_default();
    (PACKED.iter().any(starts) && !LOOSE.iter().any(starts))
        || [&b"zip"[..], b"gzip", b"zstd"].iter().any(|packed| suffix.eq_ignore_ascii_case(packed))
}
