/** Rows with their derived fields and their history, for other libraries to learn from. */
@NullMarked
package io.leafcast.trainer.internal.export;

import org.jspecify.annotations.NullMarked;
