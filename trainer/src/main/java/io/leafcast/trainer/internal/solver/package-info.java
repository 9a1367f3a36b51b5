/** Penalised logistic regression with weights and an offset. It knows nothing of trees. */
@NullMarked
package io.leafcast.trainer.internal.solver;

import org.jspecify.annotations.NullMarked;
