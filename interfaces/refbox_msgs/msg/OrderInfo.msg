Order[] orders
