/** Tells which library saved a model, and hands it to the reader for that library. */
@NullMarked
package io.leafcast.importer.internal;

import org.jspecify.annotations.NullMarked;
