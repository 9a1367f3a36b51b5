/** Works out how far each column moved a margin. */
@NullMarked
package io.leafcast.model.internal.reasons;

import org.jspecify.annotations.NullMarked;
