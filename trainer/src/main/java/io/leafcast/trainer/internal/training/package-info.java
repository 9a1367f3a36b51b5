/** One training run from files to model, and the record that it leaves in the model. */
@NullMarked
package io.leafcast.trainer.internal.training;

import org.jspecify.annotations.NullMarked;
