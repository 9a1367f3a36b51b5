/** Data files as tables of text cells, whatever their format. */
@NullMarked
package io.leafcast.trainer.internal.data;

import org.jspecify.annotations.NullMarked;
