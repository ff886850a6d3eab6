"""The grammar model, its numbered and packed forms, its properties and its writer."""
