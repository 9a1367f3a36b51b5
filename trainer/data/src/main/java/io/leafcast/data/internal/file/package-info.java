/** Gets at a data file's bytes and text. */
@NullMarked
package io.leafcast.data.internal.file;

import org.jspecify.annotations.NullMarked;
