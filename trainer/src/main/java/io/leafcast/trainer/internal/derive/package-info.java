/** Derived fields, from their SQL to the columns that training reads. */
@NullMarked
package io.leafcast.trainer.internal.derive;

import org.jspecify.annotations.NullMarked;
