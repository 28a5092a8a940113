"""The limits of the model, which no result should be read without."""

from engine.messages import Message

LIMITS = {
    Message("A projection is no forecast."): Message(
        "It shows what follows if its assumptions hold. It does not say that they will."
    ),
    Message("The ratios are taken as causal."): Message(
        "They come from observational studies. Removing a risk factor is taken to remove all of its excess risk at "
        "once, which probably overstates what a policy achieves."
    ),
    Message("The intervals are not the whole uncertainty."): Message(
        "They cover the values that have an interval. Demography, the trend, costs and the choice of model are taken "
        "as known."
    ),
    Message("Rates may not travel."): Message(
        "A disease's rates are used unchanged in every country, and most shares exposed are not national figures."
    ),
    Message("Costs are partial."): Message(
        "They count care for this disease and the programme, at constant prices, and not the other costs or earnings "
        "of longer lives."
    ),
}
