/** Reads and writes model files and learnt weights. */
@NullMarked
package io.leafcast.model.internal.file;

import org.jspecify.annotations.NullMarked;
