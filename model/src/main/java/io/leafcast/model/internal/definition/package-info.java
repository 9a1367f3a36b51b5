/** What a model is made of: columns, transforms, trees, a linear layer and provenance. */
@NullMarked
package io.leafcast.model.internal.definition;

import org.jspecify.annotations.NullMarked;
