/** Reads and writes events and scores in Avro's binary encoding. */
@NullMarked
package io.leafcast.schemas.internal.avro;

import org.jspecify.annotations.NullMarked;
