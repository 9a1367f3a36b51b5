/** Works on raw bytes and UTF-8 without making strings. */
@NullMarked
package io.leafcast.schemas.internal.bytes;

import org.jspecify.annotations.NullMarked;
