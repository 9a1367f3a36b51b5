/** Reads the bytes and the JSON of the files that other libraries saved. */
@NullMarked
package io.leafcast.importer.internal.files;

import org.jspecify.annotations.NullMarked;
