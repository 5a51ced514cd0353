//! The console's files, which are part of the program. They hold no data, so they need no token.

use std::sync::LazyLock;

use axum::http::header::{self, HeaderMap};
use axum::http::{HeaderName, StatusCode};
use axum::response::{IntoResponse, Response};
use utoipa_axum::routes;

use super::input::Path;
use super::{Routes, conditions};
use crate::reply::{self, Refusal, Reply};

/// Nothing from elsewhere, nothing inline, no frame around it, and no text that is ever parsed as HTML.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
                      require-trusted-types-for 'script'; trusted-types 'none'";

const PAGE: &str = include_str!("../../console/index.html");

/// Each file's folder, name and text.
macro_rules! files {
    ($($folder:literal: $($file:literal)*,)*) => {
        &[$($(($folder, $file, include_str!(concat!("../../console/", $folder, "/", $file))),)*)*]
    };
}

const FILES: &[(&str, &str, &str)] = files! {
    "app": "api.js" "directory.js" "json.js" "links.js" "main.js" "session.js" "shell.js" "sign-in.js" "words.js",
    "map": "area-form.js" "geometry.js" "gestures.js" "paint.js" "shapes.js" "surface.js" "view.js",
    "pages": "calls.js" "deliveries.js" "history.js" "map.js" "overview.js" "radio.js" "radios.js"
        "restrictions.js" "rules.js" "rules-lists.js" "rules-settings.js" "try.js",
    "style": "base.css" "forms.css" "icon.svg" "map.css" "pages.css" "parts.css" "shell.css",
    "ui": "chart.js" "decisions.js" "definition.js" "dialog.js" "differences.js" "dom.js" "editor.js"
        "explanation.js" "fields.js" "filters.js" "form.js" "icons.js" "live.js" "parts.js" "review.js"
        "suspension.js" "toast.js",
};

/// One for all the files, so that a browser never mixes those of two releases.
static ETAG: LazyLock<String> =
    LazyLock::new(|| format!("\"{}\"", conditions::digest((POLICY, PAGE, FILES))));

pub fn routes() -> Routes {
    Routes::new().routes(routes!(get_console)).routes(routes!(get_console_file))
}

/// Open the console in a browser
#[utoipa::path(
    get, path = "/", security(()),
    responses(
        (status = 200, description = "The page.", body = String, content_type = "text/html"),
        (status = 304, description = "The browser's copy is current."),
    ),
)]
async fn get_console(headers: HeaderMap) -> Response {
    serve(&headers, "text/html; charset=utf-8", PAGE)
}

/// Read one of the console's files
///
/// Their names and contents may change in any release.
#[utoipa::path(
    get, path = "/console/{folder}/{file}", security(()),
    params(("folder" = String, Path, example = "app"), ("file" = String, Path, example = "main.js")),
    responses(
        (
            status = 200, description = "The file.",
            content((String = "text/javascript"), (String = "text/css"), (String = "image/svg+xml")),
        ),
        (status = 304, description = "The browser's copy is current."),
    ),
)]
async fn get_console_file(Path([folder, file]): Path<2>, headers: HeaderMap) -> Reply {
    let found = FILES.iter().find(|it| it.0 == folder && it.1 == file);
    let &(.., text) = found.ok_or_else(|| Refusal::not_found("the console has no such file"))?;
    let content_type = match file.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        _ => "image/svg+xml",
    };
    Ok(serve(&headers, content_type, text))
}

fn serve(request: &HeaderMap, content_type: &'static str, text: &'static str) -> Response {
    let headers = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (HeaderName::from_static("cross-origin-opener-policy"), "same-origin"),
        (header::CACHE_CONTROL, "no-cache"),
        (header::ETAG, &ETAG),
    ];
    if request.get(header::IF_NONE_MATCH).is_some_and(|tag| tag == ETAG.as_str()) {
        return (StatusCode::NOT_MODIFIED, headers).into_response();
    }
    (headers, reply::text(content_type, text)).into_response()
}
