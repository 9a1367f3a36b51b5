/** The records' schemas and wire formats. */
@NullMarked
package io.leafcast.schemas.internal;

import org.jspecify.annotations.NullMarked;
