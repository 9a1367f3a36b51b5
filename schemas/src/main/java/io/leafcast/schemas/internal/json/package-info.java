/** Reads and writes events and scores as JSON. */
@NullMarked
package io.leafcast.schemas.internal.json;

import org.jspecify.annotations.NullMarked;
