def translated(answer, language):
    return answer
