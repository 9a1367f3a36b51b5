/** Plans the features that each column becomes. */
@NullMarked
package io.leafcast.trainer.internal.features;

import org.jspecify.annotations.NullMarked;
