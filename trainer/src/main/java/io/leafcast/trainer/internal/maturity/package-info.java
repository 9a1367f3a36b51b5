/** Labels that take their time, and the rows whose labels are not all in. */
@NullMarked
package io.leafcast.trainer.internal.maturity;

import org.jspecify.annotations.NullMarked;
