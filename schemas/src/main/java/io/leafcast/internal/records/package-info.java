/** Java records, handled by their components. */
@NullMarked
package io.leafcast.internal.records;

import org.jspecify.annotations.NullMarked;
